import { writeUp } from '../../base/markup.js';
import { formatSize, plural } from '../../base/words.js';
import { parseSize, parseTileGeometry, sameSize, type TileGeometry } from '../../model/description/tile.js';
import type { TileAdvice } from '../../model/sizes/advice.js';
import { atSize } from '../../model/sizes/ladder.js';
import type { Rung } from '../../model/sizes/resolutions.js';
import { describeAttachments, describeSource } from '../text/blocks.js';
import { type CppOptions, headerFile, namespaceIn } from './header.js';
import { comment } from './text.js';

const DECLARATIONS = `#include <openxr/openxr.h>

// Older OpenXR headers lack XR_META_tile_properties_hint.
#if !defined(XR_META_tile_properties_hint) && !defined(XR_TYPE_TILE_PROPERTIES_META)
#define XR_TYPE_TILE_PROPERTIES_META static_cast<XrStructureType>(1000609000)
#define XR_TYPE_TILE_PROPERTIES_HINT_META static_cast<XrStructureType>(1000609001)
struct XrExtent3DiMETA {
  int32_t width, height, depth;
};
struct XrTilePropertiesMETA {
  XrStructureType type;
  void* next;
  XrExtent3DiMETA tileDimensions;
  XrExtent2Di apronDimensions;
  XrOffset2Di origin;
};
struct XrTilePropertiesHintMETA {
  XrStructureType type;
  const void* next;
  uint32_t propertiesCount;
  const XrTilePropertiesMETA* properties;
};
typedef XrResult(XRAPI_PTR* PFN_xrSetTilePropertiesHintMETA)(XrSession, const XrTilePropertiesHintMETA*);
#endif
`;

const SENDER = `
// Enable "XR_META_tile_properties_hint" on the instance where the runtime offers it. The loader does not export its
// function, so call SendTileHint(xrGetInstanceProcAddr, instance, session) before each session's first frame.
// XR_ERROR_FUNCTION_UNSUPPORTED means that the runtime takes no hint, and can be ignored.
[[maybe_unused]] static XrResult SendTileHint(PFN_xrGetInstanceProcAddr getProcAddr, XrInstance instance,
                                              XrSession session) {
  PFN_xrVoidFunction function = nullptr;
  const XrResult found = getProcAddr(instance, "xrSetTilePropertiesHintMETA", &function);
  if (XR_FAILED(found)) return found;
  if (function == nullptr) return XR_ERROR_FUNCTION_UNSUPPORTED;
  return reinterpret_cast<PFN_xrSetTilePropertiesHintMETA>(function)(session, &kTileHint);
}
`;

function tileItem(tile: TileGeometry): string {
  const { tileSize, apronSize, origin } = parseTileGeometry(tile, 'tile');
  const members = [
    [tileSize.width, tileSize.height, tileSize.depth],
    [apronSize.width, apronSize.height],
    [origin.x, origin.y],
  ];
  return `    {XR_TYPE_TILE_PROPERTIES_META, nullptr, ${members.map((values) => `{${values.join(', ')}}`).join(', ')}},`;
}

function ladderSource(ladder: Rung[]): string[] {
  const rungs = ladder.map((rung) => {
    const { width, height } = parseSize(rung, 'A rung');
    return `    {${width}, ${height}},  ${comment(`${plural(rung.count, 'tile')} of ${formatSize(rung.tileSize)}`)}`;
  });
  const keepsTiles = ladder.every(({ tileSize }) => sameSize(tileSize, (ladder.at(-1) as Rung).tileSize));
  return [
    '',
    '// The render areas for dynamic resolution, smallest first. Allocate the attachments once, at the last.',
    keepsTiles
      ? '// The hint is for that size, and holds for every area.'
      : '// The hint is for that size. Other areas get other tiles here, so ask the driver with tilekit/tile_hint.h.',
    '[[maybe_unused]] static const XrExtent2Di kLadder[] = {',
    ...rungs,
    '};',
  ];
}

function hintSource(advice: TileAdvice, namespace: string | undefined): string {
  const { profile, notes, ladder, swapchain } = advice;
  const pass = swapchain ? atSize(advice.pass, swapchain) : advice.pass;
  const { tiles } = swapchain ?? advice;
  const source = tiles[0]?.source ?? 'model';
  const remarks = [
    `${formatSize(pass)}, ${describeAttachments(pass)}: ${describeSource(source, profile.name)}.`,
    source === 'model'
      ? 'A wrong hint is worse than none. Confirm these tiles on the device before sending them.'
      : 'It holds for this pass on this driver. tilekit/tile_hint.h asks the driver at run time instead.',
    ...notes,
  ];
  const body = [
    'static const XrTilePropertiesMETA kTileProperties[] = {',
    ...tiles.map(tileItem),
    '};',
    `static const XrTilePropertiesHintMETA kTileHint = {XR_TYPE_TILE_PROPERTIES_HINT_META, nullptr, ${tiles.length}, kTileProperties};`,
    ...(ladder?.length ? ladderSource(ladder) : []),
    SENDER,
  ];
  return [...remarks.map(comment), headerFile(DECLARATIONS, namespace, body)].join('\n');
}

/** One pass's hint, and its ladder if it has one, as constants in a C++ header that needs only OpenXR's own. */
export function hintAsCpp(advice: TileAdvice, options: CppOptions = {}): string {
  const namespace = namespaceIn(options);
  return writeUp('adviseTiles()', advice, () => ({ text: hintSource(advice, namespace) }));
}
