// Khronos's current validation layer, which knows the tile heap.

/** Gives the path of a manifest for a layer's library. */
export function manifestOf(name, library_path, file, more) {
  const layer = {
    name,
    type: 'GLOBAL',
    library_path,
    description: '',
    api_version: '1.4.309',
    implementation_version: '1',
  };
  return file(`${name}.json`, JSON.stringify({ file_format_version: '1.2.0', layer: { ...layer, ...more } }));
}

/** Debian's Chromium has the library, and no manifest. */
export const currentValidation = (file) =>
  manifestOf('VK_LAYER_KHRONOS_validation', '/usr/lib/chromium/libVkLayer_khronos_validation.so', file);

/** What it printed, each thing once. */
export const vuids = ({ stdout, stderr }) => [
  ...new Set(`${stdout}${stderr}`.replace(/^(tilekit:|tool) .*/gm, '').match(/(VUID|SYNC)-[\w-]+|Validation \w+/g)),
];
