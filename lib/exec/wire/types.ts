// Vulkan's structures and calls as they lie in a 64-bit program's memory. They are read from a table of lines:
//
//   handles NAME…
//   enum NAME PREFIX SUFFIX[=VALUE]…      a value that is left out is one more than the last
//   struct NAME STYPE=VALUE|- MEMBER…     with an sType, the members are those after pNext
//   links STYPE=SIZE…                     structures of which nothing but the size is kept
//   call NAME[,ALIAS…] RETURNS MEMBER…
//
// A member is NAME[:TYPE][[COUNT]][*[LENGTH]][?][!]. Its type is u32 unless given, and the name `-` is not decoded.
// `*` is a pointer, `?` one that may dangle, and `!` an output.
import { roundUp } from '../../base/numbers.js';
import { REGISTRY_TABLE } from './registry-table.js';

/** The registry of the table is older than the tile heap and `VK_KHR_extended_flags`. */
const TILE_HEAP_TABLE = `
struct VkPhysicalDeviceTileMemoryHeapFeaturesQCOM PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM=1000547000 tileMemoryHeap
struct VkPhysicalDeviceTileMemoryHeapPropertiesQCOM PHYSICAL_DEVICE_TILE_MEMORY_HEAP_PROPERTIES_QCOM=1000547001 queueSubmitBoundary tileBufferTransfers
struct VkTileMemoryRequirementsQCOM TILE_MEMORY_REQUIREMENTS_QCOM=1000547002 size:u64 alignment:u64
struct VkTileMemoryBindInfoQCOM TILE_MEMORY_BIND_INFO_QCOM=1000547003 memory:VkDeviceMemory
struct VkTileMemorySizeInfoQCOM TILE_MEMORY_SIZE_INFO_QCOM=1000547004 size:u64
struct VkImageCreateFlags2CreateInfoKHR IMAGE_CREATE_FLAGS_2_CREATE_INFO_KHR=1000668001 flags:u64
struct VkImageUsageFlags2CreateInfoKHR IMAGE_USAGE_FLAGS_2_CREATE_INFO_KHR=1000668002 usage:u64
struct VkImageViewUsage2CreateInfoKHR IMAGE_VIEW_USAGE_2_CREATE_INFO_KHR=1000668003 usage:u64
struct VkImageStencilUsage2CreateInfoKHR IMAGE_STENCIL_USAGE_2_CREATE_INFO_KHR=1000668005 stencilUsage:u64
call vkCmdBindTileMemoryQCOM void commandBuffer:VkCommandBuffer pTileMemoryBindInfo:VkTileMemoryBindInfoQCOM*
`;

/** The layer's own questions, which placing/placer.ts answers. */
const PLACING_TABLE = `
call tilekitListImages void device:VkDevice
call tilekitPlan void device:VkDevice heapSize:u64 modelled count pAnswers:u64*count
call tilekitPlaceImage void device:VkDevice pCreateInfo:VkImageCreateInfo*
`;

/** What the layer tells of a driver that gives tiles, and after each command that begins a pass. */
const DRIVER_TABLE = `
call tilekitDriver void deviceName:string driverID heapSize:u64 queueSubmitBoundary tileBufferTransfers
call tilekitCmdTiles void commandBuffer:VkCommandBuffer reserve:u64 propertiesCount pProperties:VkTilePropertiesQCOM*propertiesCount
`;

/** What is passed on of a call that the table lacks. */
const BY_NAME_TABLE = `
call anyCommand void commandBuffer:VkCommandBuffer
call anyCall void
`;

export interface Type {
  name: string;
  kind: 'number' | 'enum' | 'handle' | 'struct' | 'call' | 'string' | 'chain' | 'code' | 'template';
  /** Its place in `Types.all`. */
  index: number;
  size: number;
  alignment: number;
  members: Member[];
  /** An enumeration's, by their values. */
  names?: Map<number, string>;
  /** A structure's, with its name where the table has that. */
  sType?: { value: number; name: string | number };
  returnsResult?: boolean;
  /** Some of its members are not in the table. */
  partial?: boolean;
}

export interface Member {
  name: string;
  type: Type;
  offset: number;
  /** Of an array that lies in the structure itself. */
  count?: number;
  /** `length` names the member that counts the elements, or a member of what another points to. */
  pointer?: { length: string[]; doubtful: boolean; output: boolean };
}

const WORD = 8;
const NUMBERS = { u8: 1, u16: 2, u32: 4, i32: 4, f32: 4, u64: 8 };
const MEMBER = /^([\w-]+)(?::(\w+))?(?:\[(\d+)\])?(?:\*([\w.]*))?(\?)?(!)?$/;

export class Types {
  readonly all: Type[] = [];
  readonly bySType = new Map<number, Type>();
  readonly #byName = new Map<string, Type>();
  /** The words of each line, by the name of its type, until that is first wanted. */
  readonly #lines = new Map<string, string[]>();

  constructor() {
    for (const [name, size] of Object.entries(NUMBERS)) this.#add(name, 'number', size);
    for (const kind of ['string', 'chain', 'template'] as const) this.#add(kind, kind, WORD);
    this.#add('code', 'code', 1);
    for (const line of `${REGISTRY_TABLE}${TILE_HEAP_TABLE}${PLACING_TABLE}${DRIVER_TABLE}${BY_NAME_TABLE}`
      .split('\n')
      .filter(Boolean)) {
      const words = line.split(' ');
      if (words[0] === 'handles') for (const name of words.slice(1)) this.#add(name, 'handle', WORD);
      else if (words[0] === 'links') for (const link of words.slice(1)) this.#addLink(link);
      else for (const name of `${words[1]}`.split(',')) this.#lines.set(name, words);
    }
    for (const name of this.#lines.keys()) this.named(name);
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  named(name: string): Type {
    const known = this.#byName.get(name);
    if (known) return known;
    const [kind, , head = '', ...rest] = this.#lines.get(name) as string[];
    if (kind === 'enum') return Object.assign(this.#add(name, kind, 4), { names: enumerants(head, rest) });
    const type = this.#add(name, kind as Type['kind'], 0);
    const [sType, value] = head.split('=');
    if (value) this.#chain(type, Number(value), `VK_STRUCTURE_TYPE_${sType}`);
    for (const member of rest) this.#addMember(type, member);
    type.size = roundUp(type.size, type.alignment);
    type.returnsResult = head === 'VkResult';
    return type;
  }

  #add(name: string, kind: Type['kind'], size: number): Type {
    const type: Type = { name, kind, index: this.all.length, size, alignment: Math.max(size, 1), members: [] };
    this.all.push(type);
    this.#byName.set(name, type);
    return type;
  }

  #chain(type: Type, value: number, name: string | number): void {
    type.sType = { value, name };
    type.size = WORD;
    this.#addMember(type, 'pNext:chain');
    this.bySType.set(value, type);
  }

  #addLink(link: string): void {
    const [value = 0, size = 0] = link.split('=').map(Number);
    const type = this.#add(link, 'struct', 0);
    this.#chain(type, value, value);
    type.size = size;
    type.partial = true;
  }

  /** Each argument of a call takes a word. */
  #addMember(owner: Type, text: string): void {
    const [, name = '', typeName = 'u32', count, length, doubtful, output] = MEMBER.exec(text) ?? [];
    const type = this.named(typeName);
    const isWord = length !== undefined || owner.kind === 'call';
    const { size, alignment } = isWord ? { size: WORD, alignment: WORD } : type;
    const member: Member = { name, type, offset: roundUp(owner.size, alignment) };
    if (count) member.count = Number(count);
    if (length !== undefined)
      member.pointer = { length: length ? length.split('.') : [], doubtful: !!doubtful, output: !!output };
    if (name === '-') owner.partial = true;
    else owner.members.push(member);
    owner.size = member.offset + size * (member.count ?? 1);
    owner.alignment = Math.max(owner.alignment, alignment);
  }
}

function enumerants(prefix: string, words: string[]): Map<number, string> {
  let value = -1;
  return new Map(
    words.map((word) => {
      const [suffix, given] = word.split('=');
      value = given === undefined ? value + 1 : Number(given);
      return [value, prefix + suffix];
    }),
  );
}

export function memberOf({ members }: Type, name: string | undefined): Member {
  return members.find((member) => member.name === name) as Member;
}

/** The member's key once it is decoded. Of a shader's code, only the bindings that it uses are kept. */
export function keyOf({ name, type }: Member): string {
  return type.kind === 'code' ? 'bindingUses' : name;
}
