// Gives a subpass's or a dispatch's resources to its shaders, and works out what that does to their contents.
import { invalid } from '../../base/tilekit-error.js';
import { integer } from '../../base/validate.js';
import { copyBytes, parseConstants, parseSamplers } from '../../model/description/draw-state.js';
import type { Bindings, Targets } from '../../spirv/builtin.js';
import { type BindingKind, type Declared, mergeDeclared } from '../../spirv/descriptors.js';
import type { Device } from '../device/device.js';
import { exceeded } from '../memory/create-and-bind.js';
import { coincide, firstAspectOf, type ImagePart, isImage, mipOf, overlaps, type Part } from '../memory/parts.js';
import { bindPart, KINDS, samplerFor } from './descriptors.js';
import { checkWrittenOnce, parseParts } from './operands.js';
import type { Bound, Effects } from './recorded-commands.js';
import type { Shader } from './shaders.js';

export const PROGRAM_KEYS = ['reads', 'writes', 'keeps', 'scratch', 'shader', 'seed', 'constants', 'samplers'];

export type Resources = Record<'reads' | 'writes' | 'keeps' | 'scratch', Part[]>;

export interface Binding extends Pick<Effects, 'reads' | 'writes'> {
  bindings: Bound[];
  constants: Uint8Array;
  /** What the built-in shader is to use, where there is one. */
  builtin: Bindings;
  inputs: Targets['inputs'];
}

/** A resource with the number that it takes. */
interface Slot {
  part: Part;
  binding: number;
  written: boolean;
}

const among = (parts: Part[], part: Part): boolean => parts.some((other) => coincide(other, part));
const storedPart = (part: Part): Part => (isImage(part) ? mipOf(part, 0) : part);

export function parseResources(given: Record<string, unknown>, device: Device): Resources {
  const parts = (key: string): Part[] => parseParts(given[key], device, key);
  const [reads, writes] = [parts('reads'), parts('writes').map(storedPart)];
  const amongWrites = (key: string): Part[] => {
    const named = parts(key);
    const stray = named.find((part) => !among(writes, part));
    if (stray) throw invalid(`${key} names ${stray.label}, which is not in writes.`);
    return named;
  };
  checkWrittenOnce(writes);
  return { reads, writes, keeps: amongWrites('keeps'), scratch: amongWrites('scratch') };
}

function constantsFor(given: Record<string, unknown>, device: Device, shaders: Shader[]): Uint8Array {
  if (given.constants !== undefined && given.seed !== undefined)
    throw invalid('Give seed or constants, and not both: the seed is a push constant too.');
  const constants =
    given.constants === undefined
      ? copyBytes(Uint32Array.of(integer(given.seed ?? 0, 'seed', 0, 2 ** 32 - 1)))
      : parseConstants(given.constants);
  const { maxPushConstantsSize } = device.adapter.limits;
  if (constants.length > maxPushConstantsSize)
    throw exceeded(device, `A block of ${constants.length} bytes of constants`, maxPushConstantsSize);
  const unfed =
    given.constants === undefined && given.seed === undefined && shaders.find(({ takesSeed }) => !takesSeed);
  if (unfed)
    throw invalid(
      `${unfed.label} has ${unfed.constantBytes} bytes of push constants, and is given none. Give them in constants, such as { "float": [1] }. Only a block of one uint can do without, and gets the seed.`,
    );
  const short = shaders.find(({ constantBytes }) => constantBytes > constants.length);
  if (short)
    throw invalid(
      `${short.label} has ${short.constantBytes} bytes of push constants, and ${constants.length} are pushed. Give them all in constants.`,
    );
  return constants;
}

function declarationsOf(shaders: Shader[]): Map<number, Declared> {
  const all = new Map<number, Declared>();
  for (const [binding, declared] of shaders.flatMap(({ bindings }) => [...bindings])) {
    const merged = mergeDeclared(all.get(binding) ?? declared, declared);
    if (!merged)
      throw invalid(
        `The vertex and fragment shaders declare different things at binding ${binding}. They share set 0.`,
      );
    all.set(binding, merged);
  }
  return all;
}

/** Numbers `reads` and then `writes`, passing over the shaders' input attachments and samplers. */
function slotsOf({ reads, writes }: Resources, declared: Map<number, Declared>): Slot[] {
  const isSkipped = (binding: number): boolean => ['input', 'sampler'].includes(declared.get(binding)?.kind ?? '');
  let next = 0;
  const slots = [...reads, ...writes].map((part, position) => {
    while (isSkipped(next)) next++;
    return { part, binding: next++, written: position >= reads.length };
  });
  const beyond = [...declared.keys()].find((binding) => binding >= next && !isSkipped(binding));
  if (beyond !== undefined)
    throw invalid(`The shader uses binding ${beyond}, and reads and writes hold only ${slots.length} between them.`);
  return slots;
}

/** The kinds of descriptor that can hold it. The built-in shaders use the first. */
function kindsFor({ part, written }: Slot): [BindingKind, ...BindingKind[]] {
  if (isImage(part)) return written ? ['storageImage'] : ['texture', 'combined', 'storageImage'];
  return written ? ['storageBuffer'] : ['storageBuffer', 'uniformBuffer'];
}

function bindSlot(device: Device, slot: Slot, declared: Declared | undefined): Bound {
  const { part, binding, written } = slot;
  const kind = declared?.kind ?? kindsFor(slot)[0];
  if (!kindsFor(slot).includes(kind))
    throw invalid(
      `The shader has ${KINDS[kind].words} at binding ${binding}, where the ${part.spec.kind} ${part.label} is ${written ? 'written' : 'read'}. Set 0 holds reads and then writes, in order.`,
    );
  return bindPart(device, part, binding, kind, declared);
}

function bindDeclaredInputs(device: Device, declared: Map<number, Declared>, inputs: ImagePart[]): Bound[] {
  return [...declared].flatMap(([binding, declaration]) => {
    if (declaration.kind !== 'input') return [];
    const part = inputs[declaration.inputIndex ?? -1];
    if (!part)
      throw invalid(
        `The shader reads input attachment ${declaration.inputIndex} at binding ${binding}, and input holds ${inputs.length}.`,
      );
    return bindPart(device, part, binding, 'input', declaration);
  });
}

/** Adds the separate samplers, and gives each combined one its state. */
function withSamplers(device: Device, bindings: Bound[], declared: Map<number, Declared>, given: unknown): Bound[] {
  const states = parseSamplers(given);
  const separate = [...declared].filter(([, { kind }]) => kind === 'sampler');
  const all = [...bindings, ...separate.map(([binding]): Bound => ({ binding, kind: 'sampler' }))];
  const samples = ({ kind }: Bound): boolean => kind === 'sampler' || kind === 'combined';
  const stray = states.find(({ binding }) => !all.some((bound) => bound.binding === binding && samples(bound)));
  if (stray) throw invalid(`samplers names binding ${stray.binding}, where the shader has no sampler.`);
  return all.map((bound) => {
    if (!samples(bound)) return bound;
    const { binding } = bound;
    const declaration = declared.get(binding) as Declared;
    const sampled = [binding, ...declaration.partners];
    const images = bindings.filter((other) => sampled.includes(other.binding)).map(({ part }) => part as ImagePart);
    const state = states.find((item) => item.binding === binding);
    return { ...bound, sampler: samplerFor(device, binding, declaration, images, state) };
  });
}

function builtinBindings(slots: Slot[], { keeps }: Resources): Bindings {
  const writes = slots.filter(({ written }) => written);
  const inPlace = (part: Part): number => {
    const position = writes.findIndex((write) => overlaps(write.part, part));
    const other = writes[position]?.part;
    if (other && !coincide(other, part))
      throw invalid(
        `${part.label} is read while ${other.label} is written, and the built-in shader would race. Read other mips or layers.`,
      );
    return position;
  };
  return {
    reads: slots
      .filter(({ written }) => !written)
      .map(({ part, binding }) => ({ spec: part.spec, binding, inPlace: inPlace(part) })),
    writes: writes.map(({ part, binding }) => ({ spec: part.spec, binding, kept: among(keeps, part) })),
  };
}

/** `shaders` are the caller's own. `hasBuiltin` says that the built-in one runs too, and uses all that they do not. */
export function bindResources(
  given: Record<string, unknown>,
  device: Device,
  resources: Resources,
  inputs: ImagePart[],
  shaders: Shader[],
  hasBuiltin: boolean,
): Binding {
  const declared = declarationsOf(shaders);
  const slots = slotsOf(resources, declared);
  const forBuiltin = hasBuiltin ? slots.filter(({ binding }) => !declared.has(binding)) : [];
  const firstFree = Math.max(
    slots.length,
    ...[...declared.keys()].map((binding) => binding + 1),
    ...slots.map(({ binding }) => binding + 1),
  );
  const builtinInputs = hasBuiltin ? inputs.map((part, position) => ({ part, binding: firstFree + position })) : [];
  const bindings = [
    ...slots
      .filter((slot) => declared.has(slot.binding) || hasBuiltin)
      .map((slot) => bindSlot(device, slot, declared.get(slot.binding))),
    ...bindDeclaredInputs(device, declared, inputs),
    ...builtinInputs.map(({ part, binding }) => bindPart(device, part, binding, 'input')),
  ];
  // What a caller's shader really does counts, whichever list names the resource.
  const isRead = ({ part, binding, written }: Slot): boolean =>
    !written ||
    among(resources.keeps, part) ||
    (!among(resources.scratch, part) && declared.get(binding)?.reads === true);
  const isWritten = ({ binding, written }: Slot): boolean => declared.get(binding)?.writes ?? (written && hasBuiltin);
  return {
    bindings: withSamplers(device, bindings, declared, given.samplers),
    constants: constantsFor(given, device, shaders),
    builtin: builtinBindings(forBuiltin, resources),
    inputs: builtinInputs.map(({ part, binding }) => ({ spec: part.spec, binding })),
    reads: slots
      .filter(isRead)
      .map(({ part, written }) => ({ part: firstAspectOf(part), inferred: written && !among(resources.keeps, part) })),
    writes: slots.filter(isWritten).map(({ part }) => ({ part: storedPart(part), certain: shaders.length === 0 })),
  };
}
