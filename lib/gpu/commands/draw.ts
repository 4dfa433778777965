// The one draw of a subpass: its shaders, what they are given, and its fixed-function state.
import { invalid, TileKitError } from '../../base/tilekit-error.js';
import { flag, oneOf, optional } from '../../base/validate.js';
import { type DrawState, parseDrawState } from '../../model/description/draw-state.js';
import type { Aspect } from '../../model/description/formats.js';
import type { Subpass } from '../../model/description/pass.js';
import { fragmentShader, type Targets } from '../../spirv/builtin.js';
import { triangleShader } from '../../spirv/triangle.js';
import type { Device } from '../device/device.js';
import { FORMAT_FEATURE } from '../device/pipeline-values.js';
import { formatFeatures } from '../memory/create-and-bind.js';
import { aspectOf, coincide, firstAspectOf, type ImagePart, overlaps } from '../memory/parts.js';
import { isReadOnly } from '../pass/attachment-use.js';
import type { Framed } from './attachments.js';
import { checkCounts } from './descriptors.js';
import type { Draw, Effects } from './recorded-commands.js';
import { bindResources, PROGRAM_KEYS, type Resources } from './shader-bindings.js';
import { generated, parseShader, type Shader } from './shaders.js';
import { ALL_CHANNELS, channelsWritten, checkVaryings, oneMask } from './stage-matching.js';
import { parseStencilTest, revealingTest, writesStencil } from './stencil.js';

export const DRAW_KEYS = [
  ...PROGRAM_KEYS,
  'vertexShader',
  'vertices',
  'instances',
  'blend',
  'depthTest',
  'stencilTest',
  'sparse',
  'stencilUse',
];
const TRIANGLE = generated('vertex', triangleShader);

export interface ParsedDraw extends Pick<Effects, 'reads' | 'writes'> {
  draw: Draw;
}

/** A subpass, and the attachments that hold more than a clear value when it starts. */
export interface Setting extends Framed {
  subpass: Subpass;
  filled: Set<number>;
}

/** One aspect of the subpass's depth attachment, where it has that, and whether the render may change it. */
function testedIn(
  aspect: Aspect,
  { pass, attachments, subpass: { depth = -1, input } }: Setting,
  { reads }: Resources,
): { label: string; isKept: boolean; isInput: boolean } | undefined {
  const image = attachments[depth];
  if (!image?.spec.format.aspects.some((own) => own === aspect)) return undefined;
  const part = aspectOf(image, aspect);
  const isSampled = reads.map(firstAspectOf).some((read) => coincide(read, part) && overlaps(read, part));
  return {
    label: part.label,
    isKept: isSampled || isReadOnly(pass, depth, aspect),
    isInput: input.includes(depth) && image.spec.format.aspects[0] === aspect,
  };
}

const onlyTested = (option: string, label: string): TileKitError =>
  invalid(`${option} writes ${label}, which is only tested or read in this render.`);

function depthTestOf(test: DrawState['depthTest'], setting: Setting, resources: Resources): Draw['depthTest'] {
  const depth = testedIn('depth', setting, resources);
  if (!depth || !test) return undefined;
  if (depth.isKept && test.write) throw onlyTested('depthTest', depth.label);
  return { compare: test.compare, write: test.write ?? !(depth.isKept || depth.isInput) };
}

function stencilTestOf(given: Record<string, unknown>, setting: Setting, resources: Resources): Draw['stencilTest'] {
  const stencil = testedIn('stencil', setting, resources);
  const test = optional(given.stencilTest, 'stencilTest', parseStencilTest);
  if (test && !stencil)
    throw invalid('stencilTest needs a depth attachment whose format has a stencil, such as d24s8.');
  if (stencil?.isKept && writesStencil(test)) throw onlyTested('stencilTest', stencil.label);
  const use = oneOf(given.stencilUse ?? 'none', 'stencilUse', ['none', 'test', 'write']);
  if (test || !stencil || use === 'none') return test;
  return revealingTest(use === 'write' && !stencil.isKept && !stencil.isInput);
}

function blendOf(device: Device, { blend }: DrawState, color: ImagePart[], isBuiltin: boolean): Draw['blend'] {
  const unfit = blend && color.find(({ spec }) => !(formatFeatures(device, spec.format) & FORMAT_FEATURE.blend));
  if (unfit && !isBuiltin)
    throw new TileKitError(
      'UNSUPPORTED',
      `${device.adapter.deviceName} cannot blend into ${unfit.label}, which is ${unfit.spec.format.name}.`,
    );
  return unfit ? undefined : blend;
}

/** VUID-RuntimeSpirv-NonWritable-06340 and -06341. */
function checkStores(device: Device, vertex: Shader | undefined, fragment: Shader | undefined, writes: number): void {
  const stores = (shader: Shader | undefined): boolean =>
    [...(shader?.bindings.values() ?? [])].some(({ writable }) => writable);
  if (stores(vertex))
    device.require('vertexPipelineStoresAndAtomics', 'A vertex shader with storage that is not readonly');
  if (fragment ? stores(fragment) : writes > 0) device.require('fragmentStoresAndAtomics', 'A render with writes');
}

/** Undefined where the subpass draws nothing. */
export function parseDraw(
  given: Record<string, unknown>,
  device: Device,
  resources: Resources,
  setting: Setting,
): ParsedDraw | undefined {
  const { pass, attachments, subpass, filled } = setting;
  const state = parseDrawState(given);
  const [vertex, fragment] = [
    parseShader(given.vertexShader, device, 'vertex'),
    parseShader(given.shader, device, 'fragment'),
  ];
  const { vertices, instances } = state;
  if (!vertex && vertices !== 0 && vertices !== 3)
    throw invalid(`Drawing ${vertices} vertices needs a vertexShader. Without one there are 3, or 0 to draw nothing.`);
  if (!vertex && instances > 1) throw invalid(`Drawing ${instances} instances needs a vertexShader.`);
  if (vertices % 3 !== 0)
    throw invalid(`vertices must be a multiple of 3, since they are drawn as a list of triangles, not ${vertices}.`);
  if (vertices === 0 || instances === 0) return undefined;

  const images = (positions: number[]): ImagePart[] => positions.map((position) => attachments[position] as ImagePart);
  const color = images(subpass.color);
  const shaders = [vertex, fragment].filter((shader) => shader !== undefined);
  const hasBuiltin = !fragment && !(vertex && color.length === 0);
  const { bindings, constants, builtin, inputs, reads, writes } = bindResources(
    given,
    device,
    resources,
    images(subpass.input),
    shaders,
    hasBuiltin,
  );
  const stored = bindings.find(
    ({ kind, part }) => kind === 'storageImage' && attachments.some((image) => part && overlaps(part, image)),
  )?.part;
  // VUID-VkWriteDescriptorSet-descriptorType-04152: a storage image needs the general layout.
  if (stored && resources.reads.some((part) => overlaps(part, stored)))
    throw invalid(`${stored.label} is an attachment, so the shader cannot have it as a storage image. Sample it.`);
  checkCounts(device, bindings, color.length);
  checkStores(device, vertex, fragment, builtin.writes.length);
  checkVaryings(vertex, fragment);

  const depthTest = depthTestOf(state.depthTest, setting, resources);
  const stencilTest = stencilTestOf(given, setting, resources);
  const sparse = optional(given.sparse, 'sparse', flag);
  const isTested = sparse !== undefined || filled.has(subpass.depth ?? -1);
  // No clear value may hide what the built-in shader draws.
  if (depthTest && shaders.length === 0 && !isTested && given.depthTest === undefined) depthTest.compare = 'always';
  const targets: Targets = {
    area: pass.area,
    views: pass.views,
    inputs,
    color: color.map(({ spec }) => spec.format),
    depth: !depthTest || vertex ? 'untouched' : isTested ? 'tested' : 'replaced',
    sparse: sparse ?? subpass.color.some((position) => filled.has(position)),
  };
  const last = fragment ?? (hasBuiltin ? generated('fragment', fragmentShader, builtin, targets) : undefined);
  const program = { code: last ? [vertex ?? TRIANGLE, last] : [vertex as Shader], bindings, constants };
  const blend = blendOf(device, state, color, !fragment);
  const masks = fragment ? channelsWritten(fragment, color, blend) : color.map(() => ALL_CHANNELS);
  const channels = device.has('independentBlend')
    ? masks
    : oneMask(
        masks,
        subpass.color.map((position) => filled.has(position)),
      );
  return { draw: { program, vertices, instances, blend, depthTest, stencilTest, channels }, reads, writes };
}
