// The words, the error code and the VUID of each fault.
import { type ErrorCode, TileKitError } from '../base/tilekit-error.js';
import { causeText } from './causes.js';
import type { Fault, Uncertainty } from './faults.js';
import { labelOf, quoted, type Subject } from './subjects.js';

export interface FaultText {
  code: ErrorCode;
  /** Null where the specification gives the rule no number, as for lost contents. */
  vuid: string | null;
  message: string;
}

type Parts = [rule: string | undefined, what: string, remedy?: string];

/** Each is the rule of `vkBind…Memory`, and that of `vkBind…Memory2`. */
const BIND_RULES = {
  image: {
    'lacks-usage': ['VUID-vkBindImageMemory-memory-01047', 'VUID-VkBindImageMemoryInfo-pNext-01615'],
    misaligned: ['VUID-vkBindImageMemory-memory-10736', 'VUID-VkBindImageMemoryInfo-pNext-12329'],
    overhangs: ['VUID-vkBindImageMemory-memory-10738', 'VUID-VkBindImageMemoryInfo-pNext-12330'],
  },
  buffer: {
    'lacks-usage': ['VUID-vkBindBufferMemory-memory-01035', 'VUID-VkBindBufferMemoryInfo-memory-01035'],
    misaligned: ['VUID-vkBindBufferMemory-memory-10740', 'VUID-VkBindBufferMemoryInfo-memory-10740'],
    overhangs: ['VUID-vkBindBufferMemory-memory-10742', 'VUID-VkBindBufferMemoryInfo-memory-10742'],
  },
};

const FEATURE_RULES = {
  image: 'VUID-VkImageCreateInfo-tileMemoryHeap-10766',
  buffer: 'VUID-VkBufferCreateInfo-tileMemoryHeap-10762',
  allocation: 'VUID-vkAllocateMemory-tileMemoryHeap-10976',
};

const RESOLVE_RULES = {
  framebuffer: 'VUID-VkFramebufferCreateInfo-pAttachments-12327',
  imageless: 'VUID-VkRenderPassBeginInfo-framebuffer-12328',
  rendering: 'VUID-VkRenderingAttachmentInfo-resolveImageView-10728',
};

const DOUBTS: Record<Uncertainty & string, string> = {
  'unknown-shader': 'it is bound, and the calls do not show the shader',
  'descriptor-array': 'it is one of an array of descriptors, and the shader may pick another',
  switch: 'a specialisation constant, a push constant or a uniform may switch the access off',
  'unknown-descriptors': 'the calls do not show its descriptors',
  address: 'a shader may reach it by its address',
  'missing-commands': 'the calls lack some commands of this submit',
  'unproved-write': 'the calls do not show that the other was really written',
  'reads-alias': 'it may be meant to read what its alias wrote',
  'partly-read': 'only what was written may be used',
  blends: 'its first draw blends, which may not depend on what was there',
  tests: 'a draw tests against it, and may keep to what an earlier one wrote',
  transition: 'a driver need not write anything for that transition',
  'no-reserve': 'the query gave no reserve, and may only have been for a rough size',
};

const orNothing = (allocation: Subject | undefined): string => (allocation ? labelOf(allocation) : 'nothing');
const cannotPut = (resource: Subject, why: string): string => `Cannot put ${labelOf(resource)} in tile memory: ${why}.`;

function partsOf(fault: Fault): Parts {
  switch (fault.kind) {
    case 'not-eligible':
      return [undefined, cannotPut(fault.resource, fault.reason ?? 'its tile memory size is 0')];
    case 'misaligned':
    case 'overhangs':
    case 'lacks-usage': {
      const rule = BIND_RULES[fault.of][fault.kind][fault.byInfo ? 1 : 0];
      if (fault.kind === 'lacks-usage') {
        const what = cannotPut(fault.resource, `it lacks VK_${fault.of.toUpperCase()}_USAGE_TILE_MEMORY_BIT_QCOM`);
        return [rule, what, 'Add that usage, or choose a memory type of another heap.'];
      }
      const why =
        fault.kind === 'misaligned'
          ? `its offset, ${fault.offset}, is not a multiple of the alignment, ${fault.alignment}`
          : `it needs ${fault.size} bytes from offset ${fault.offset}, and the allocation holds ${fault.allocationSize}`;
      return [rule, cannotPut(fault.resource, why)];
    }
    case 'buffer-flags':
      return ['VUID-VkBufferCreateInfo-usage-10763', cannotPut(fault.resource, 'it is sparse or protected')];
    case 'buffer-usage':
      return ['VUID-VkBufferCreateInfo-usage-10764', cannotPut(fault.resource, fault.reason)];
    case 'feature-off': {
      const label = labelOf(fault.resource);
      return [
        FEATURE_RULES[fault.of],
        `The feature tileMemoryHeap is not enabled, and ${fault.of === 'allocation' ? `${label} of the tile heap` : `the usage of ${label}`} needs it.`,
        'Enable it in VkPhysicalDeviceTileMemoryHeapFeaturesQCOM when the device is created.',
      ];
    }
    case 'resolve-target':
      return [
        RESOLVE_RULES[fault.form],
        `${labelOf(fault.resource)} is in tile memory, so it cannot be a resolve target.`,
        'Resolve to an image in ordinary memory.',
      ];
    case 'reserve-too-large':
      return [
        'VUID-VkTileMemorySizeInfoQCOM-size-10729',
        `A reserve of ${fault.reserve} bytes is more than the tile heap's ${fault.heap}.`,
      ];
    case 'reserve-mismatch':
      return [
        undefined,
        `${fault.command ? `The tiles of ${labelOf(fault.command)}` : 'These tiles'} were queried with a reserve of ${fault.reserve} bytes, and ${fault.bound} are bound, so they do not hold.`,
        `Query with a VkTileMemorySizeInfoQCOM of size ${fault.bound}.`,
      ];
    case 'allocation-too-large':
      return [
        'VUID-vkAllocateMemory-pAllocateInfo-01713',
        `An allocation of ${fault.size} bytes is more than the tile heap's ${fault.heap}.`,
        "Ask for no more than the heap's size.",
      ];
    case 'mapped':
      return [
        fault.byInfo ? 'VUID-VkMemoryMapInfo-memory-07962' : 'VUID-vkMapMemory-memory-00682',
        `${labelOf(fault.allocation)} is tile memory, which cannot be mapped.`,
        'Have a shader copy its contents to or from ordinary memory.',
      ];
    case 'other-heap':
      return [
        'VUID-VkTileMemoryBindInfoQCOM-memory-10726',
        `Cannot bind ${labelOf(fault.allocation)} as tile memory: it is of another heap.`,
        'Allocate it from a heap with VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM.',
      ];
    case 'bind-in-pass':
      return [
        'VUID-vkCmdBindTileMemoryQCOM-renderpass',
        `Tile memory is bound inside ${labelOf(fault.command)}.`,
        'Bind it before the pass begins, and give a secondary command buffer a VkTileMemoryBindInfoQCOM in its inheritance info.',
      ];
    case 'inheritance':
      return [
        'VUID-vkCmdExecuteCommands-memory-10724',
        `In ${labelOf(fault.command)}, ${orNothing(fault.bound)} is bound, and ${fault.secondary ? quoted(fault.secondary) : 'a secondary command buffer'} inherits ${orNothing(fault.inherited)}.`,
        'Put what is bound in a VkTileMemoryBindInfoQCOM on its inheritance info.',
      ];
    case 'unbound': {
      const user = fault.command ? `, which ${labelOf(fault.command)} ${fault.doubt ? 'may use' : 'uses'},` : '';
      return [
        fault.call && `VUID-${fault.call}-commandBuffer-10746`,
        `${labelOf(fault.resource)}${user} lives in ${labelOf(fault.allocation)}, and ${orNothing(fault.bound)} is bound.`,
        'Call vkCmdBindTileMemoryQCOM with its own allocation first.',
      ];
    }
    case 'unforeseen':
      return [
        undefined,
        `${fault.purpose} ${labelOf(fault.resource)} needs ${fault.bit}, which the image lost for its place in tile memory.`,
        'The saved calls have no such use. Save a run that has it, and the plan will leave the image out.',
      ];
    case 'contents-lost':
      return [
        undefined,
        `The contents of ${labelOf(fault.resource)} ${fault.doubt ? 'may be' : 'are'} gone when ${labelOf(fault.command)} reads them. ${causeText(fault.cause)}`,
      ];
  }
}

/** `remedy` replaces the usual one, which is in Vulkan's terms. */
export function faultText(fault: Fault, remedy?: string): FaultText {
  const [rule, what, usual] = partsOf(fault);
  const { kind, doubt } = fault;
  const why = typeof doubt === 'object' ? `tilekit does not follow ${doubt.unfollowed}` : doubt && DOUBTS[doubt];
  return {
    code:
      kind === 'contents-lost'
        ? 'TILE_CONTENTS_LOST'
        : kind === 'reserve-mismatch'
          ? 'TILE_RESERVE_MISMATCH'
          : 'TILE_RULE',
    vuid: rule ?? null,
    message: [what, remedy ?? usual, why && `This is not proved: ${why}.`].filter(Boolean).join(' '),
  };
}

/** The library throws what a program's report lists. */
export function errorOf(fault: Fault, remedy?: string): TileKitError {
  const { code, vuid, message } = faultText(fault, remedy);
  return new TileKitError(code, message, vuid ? { vuid } : {});
}
