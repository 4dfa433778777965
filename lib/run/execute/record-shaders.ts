// Records a frame's render and compute passes.
import type { UsedPart, UsedPass, UsedSubpass } from '../../frame/graph.js';
import { isBuffer, overlap, regionsOf, samePart } from '../../frame/parts.js';
import type { DispatchOptions, SubpassOptions } from '../../gpu/commands/command-options.js';
import type { Device } from '../../gpu/device/device.js';
import { Gpu } from '../../gpu/gpu.js';
import type { GpuImage } from '../../gpu/memory/gpu-image.js';
import type { GpuResource } from '../../gpu/memory/gpu-resource.js';
import { usedIn } from '../../model/description/pass.js';
import { lengthOf, subtract } from '../../model/description/region.js';
import { describeOps, opsOf, type RunOps } from './ops.js';
import type { Recording } from './recording.js';
import { withSamplesDrawn } from './single-sampled.js';

const DIGEST_BYTES = 64 * 1024;

/** What is left of `part` outside `cuts`, as parts. */
function outside(part: UsedPart, cuts: UsedPart[]): UsedPart[] {
  const overlapping = cuts.filter((cut) => overlap(cut, part));
  if (overlapping.length === 0) return [part];
  const left = overlapping.flatMap((cut) => regionsOf(cut)).reduce(subtract, regionsOf(part));
  return left.map(({ mip, layer }) => ({ ...part, mip: mip[0], mips: 1, layer: layer[0], layers: lengthOf(layer) }));
}

/** Vulkan lets a subpass sample an attachment of its pass only if it uses it, and no subpass can change it. */
function sampleable(pass: UsedPass, position: number): UsedPart[] {
  const subpass = pass.render?.subpasses[position];
  if (!subpass) return [];
  const ops = opsOf(pass);
  return usedIn(subpass)
    .filter((used) => ops[used]?.[0]?.load === 'load' && ops[used][0].store === 'none')
    .map((used) => pass.attachments[used]?.part as UsedPart);
}

/** The built-in shader reads and writes all that it is given, so it is given nothing twice that would race. */
function withoutRaces(
  pass: UsedPass,
  subpass: UsedSubpass,
  position: number,
): { reads: UsedPart[]; writes: UsedPart[] } {
  const writes: UsedPart[] = [];
  for (const part of subpass.writes) writes.push(...outside(part, writes));
  const changed = [...pass.attachments.map(({ part }) => part), ...writes];
  const reads = subpass.reads.flatMap((part) => {
    if (writes.some((other) => samePart(part, other))) return [part];
    return [...outside(part, changed), ...sampleable(pass, position).filter((other) => overlap(part, other))];
  });
  return { reads, writes };
}

/** A real pass may bind more than one shader of this GPU can. Earlier dispatches then hash the excess into a buffer. */
function withinLimits(
  { resources, pass, add }: Recording,
  reads: UsedPart[],
  writes: UsedPart[],
  position: number,
): GpuResource[] {
  const { limits } = (Gpu.internalsOf(resources.gpu).device as Device).adapter;
  const attached = pass.attachments.length;
  const mostBuffers = Math.min(
    limits.maxPerStageDescriptorStorageBuffers,
    limits.maxFragmentCombinedOutputResources - attached,
  );
  const mostInAll = Math.min(limits.maxPerStageDescriptorSampledImages, limits.maxPerStageResources - attached);
  const all = (parts: UsedPart[]): GpuResource[] => parts.map((part) => resources.get(part));
  if (reads.filter(isBuffer).length + writes.length <= mostBuffers && reads.length + writes.length <= mostInAll)
    return all(reads);
  // Each dispatch also reads and writes the buffer.
  const step = Math.min(limits.maxPerStageDescriptorStorageBuffers, mostInAll) - 2;
  const digest = resources.spare(DIGEST_BYTES, position);
  for (let first = 0; first < reads.length; first += step) {
    const share = all(reads.slice(first, first + step));
    add((commands) => commands.dispatch({ reads: first > 0 ? [...share, digest] : share, writes: [digest] }));
  }
  return [digest];
}

/** The options that a draw and a dispatch share. Constants and samplers mean nothing to the built-in shader. */
function programOf(recording: Recording, subpass: UsedSubpass, position: number): DispatchOptions {
  const { pass, resources, shaders } = recording;
  const own = subpass.shader !== undefined || (pass.kind === 'render' && subpass.vertexShader !== undefined);
  const { reads, writes } = own ? subpass : withoutRaces(pass, subpass, position);
  const among = (parts: UsedPart[]): GpuResource[] =>
    writes.filter((part) => parts.some((other) => overlap(part, other))).map((part) => resources.get(part));
  const builtOn = pass.accesses.filter(({ by, read, write }) => by === 'shader' && read && write);
  const takesSeed = [subpass.shader, subpass.vertexShader].every((path) => shaders.get(path)?.takesSeed ?? true);
  const { constants, samplers } = own ? subpass.options : {};
  return {
    reads: own ? reads.map((part) => resources.get(part)) : withinLimits(recording, reads, writes, position),
    writes: among(writes),
    keeps: among(builtOn.map(({ part }) => part).filter((part) => subpass.writes.includes(part))),
    scratch: own ? among(subpass.scratch) : [],
    shader: shaders.get(subpass.shader)?.code,
    samplers,
    ...(constants ? { constants } : takesSeed && { seed: recording.seedOf(position) }),
  };
}

export function recordCompute(recording: Recording): void {
  const { name, subpasses, groups } = recording.pass;
  subpasses.forEach((subpass, position) => {
    const program = programOf(recording, subpass, position);
    recording.add((commands) => commands.dispatch({ ...program, name, groups }));
  });
}

export function drawsNothing({ draws, options }: UsedSubpass): boolean {
  return draws === 0 || options.vertices === 0 || options.instances === 0;
}

/** A frame's own shaders draw a real picture, so only the built-in one is made to show the stencil. */
function testsOf({ depthUse, stencilUse, shader, vertexShader, options }: UsedSubpass): SubpassOptions {
  const { depthTest } = options;
  const compare =
    typeof depthTest === 'string' ? depthTest : typeof depthTest === 'object' ? depthTest.compare : undefined;
  return {
    depthTest: depthUse === 'write' ? depthTest : depthUse === 'test' && { compare, write: false },
    stencilUse: (shader ?? vertexShader) ? 'none' : stencilUse,
  };
}

/** `ops` go with the pass's attachments. */
export function recordRender(recording: Recording, ops: RunOps[][]): void {
  const { pass, shaders } = recording;
  withSamplesDrawn(recording, ops, (images) => {
    const image = (part: UsedPart): GpuImage =>
      images[pass.attachments.findIndex((attachment) => samePart(attachment.part, part))] as GpuImage;
    const subpasses = pass.subpasses.map((subpass, position): SubpassOptions => {
      const { color, depth, resolve, depthResolve, input, vertexShader } = subpass;
      const { vertices, instances, blend } = subpass.options;
      return {
        ...programOf(recording, subpass, position),
        color: color.map(image),
        depth: depth && image(depth),
        resolve: resolve.map((target) => (target ? image(target) : null)),
        depthResolve: depthResolve && image(depthResolve),
        input: input.map(image),
        blend,
        ...testsOf(subpass),
        sparse: recording.sparseOf(position),
        ...(vertexShader !== undefined && { vertexShader: shaders.get(vertexShader)?.code, vertices, instances }),
        ...(drawsNothing(subpass) && { vertices: 0 }),
      };
    });
    recording.add((commands) =>
      commands.render({
        name: pass.name,
        area: pass.area,
        foveated: pass.render?.foveated,
        ops: images.map((image, position) => ({ image, ...describeOps(ops[position] as RunOps[]) })),
        subpasses,
      }),
    );
  });
}
