// Turns the registry into the table from which the layer's calls are copied and decoded. lib/exec/wire/types.ts
// describes the table's form.
import { below, membersOf, readRegistry } from './registry.js';

/** @typedef {import('./registry.js').Member} Member */
/** @typedef {import('./registry.js').Registry} Registry */

/** The calls that have their arguments in the table. Any other is passed on by its name. */
const CALLS =
  /^vk(Cmd|Queue|Bind|Update|Free|Destroy|Allocate|MapMemory|Reset(Command|Descriptor)|(Begin|End)CommandBuffer|Wait(ForFences|Semaphores)|Signal|Copy|Transition|Acquire(Next)|Create|SetDebugUtilsObjectName|DebugMarkerSetObjectName|Get(Swapchain(Images)|DeviceQueue|FenceStatus|SemaphoreCounter|(Image|Buffer)MemoryRequirements|\w+TileProperties|PhysicalDevice(MemoryProperties|Properties2|ImageFormatProperties2)$))/;
/** Nothing follows the arguments of these. Among them is each call with a float, which the hooks cannot pass on. */
const LEFT_OUT =
  /Video|Micromap|Acceleration|Indirect(Commands|Execution)|Surface|Display|Instance|Debug(Report|UtilsMessenger)|Cache|Deferred|PrivateData|Binar|PushConstants|CreateSampler|CmdSet(?!(Viewport|Scissor)(WithCount)?$|Depth(Test|Write|Compare|BoundsTest)|Stencil|Rasterizer|Color(BlendEnable|Write)|Event|Rendering|CullMode|PrimitiveTopology)/;
/** Another vendor's structure is a bare link in a chain. */
const VENDORS = /(?:[a-z\d]|KHR|EXT|QCOM|ANDROID|2D|3D)$/;
/** Of the structures that extend these, only those of the tile extensions matter. */
const CROWDED = /^Vk(DeviceCreateInfo|PhysicalDevice(Features|Properties|ImageFormatInfo)2|ImageFormatProperties2)$/;
/** Pointers that are not followed. */
const UNREAD =
  /^(pAllocator|pClearValues|pImmutableSamplers|pQueueFamilyIndices|pEnabledFeatures|ppEnabledLayerNames|pSpecializationInfo|p(VertexInput|Tessellation)State|pSampleMask|pDynamicOffsets|p\w*Feedbacks?|pResults?|pFixedRateFlags)$/;

/** @type {Record<string, string>} */
const SCALARS = {
  ...{ char: 'u8', uint8_t: 'u8', uint16_t: 'u16', uint32_t: 'u32', int32_t: 'i32', int: 'i32', float: 'f32' },
  ...{ VkBool32: 'u32', VkFlags: 'u32', VkSampleMask: 'u32', DWORD: 'u32' },
};
/** @type {Record<string, number>} */
const SIZES = { u8: 1, u16: 2, u32: 4, i32: 4, f32: 4, u64: 8 };

class Table {
  /** @type {Map<string, string>} */
  lines = new Map();
  /** @type {Set<string>} */
  handles = new Set();

  /** @param {Registry} registry */
  constructor(registry) {
    this.registry = registry;
  }

  /**
   * @param {string} name
   * @returns {{ name: string, kind: string, members: Member[] }} `kind` is a category of the registry, or a scalar.
   */
  resolve(name) {
    const type = this.registry.types.get(name);
    const { alias, category = '' } = type?.attributes ?? {};
    if (alias) return this.resolve(alias);
    if (type && category === 'bitmask') return this.resolve(below(type, 'type')[0]?.text ?? '');
    const known = type && ['struct', 'union', 'enum', 'handle'].includes(category);
    return {
      name,
      kind: known ? category : (SCALARS[name] ?? 'u64'),
      members: known ? membersOf(type, this.registry) : [],
    };
  }

  /**
   * @param {string} type
   * @returns {{ size: number, alignment: number }}
   */
  measure(type) {
    const { kind, members } = this.resolve(type);
    let size = members.length > 0 ? 0 : (SIZES[kind] ?? (kind === 'enum' ? 4 : 8));
    let alignment = size;
    for (const member of members) {
      const part = this.measure(member.stars > 0 ? 'uint64_t' : member.type);
      const start = kind === 'union' ? 0 : Math.ceil(size / part.alignment) * part.alignment;
      size = Math.max(size, start + part.size * (member.count ?? 1));
      alignment = Math.max(alignment, part.alignment);
    }
    return { size: Math.ceil(size / alignment) * alignment, alignment };
  }

  /**
   * @param {string} type
   * @returns {string} Its name in the table, to which it is added.
   */
  use(type) {
    const { name, kind, members } = this.resolve(type);
    if (kind in SIZES) return kind;
    if (kind === 'handle') this.handles.add(name);
    else if (this.lines.has(name)) return name;
    else if (kind === 'enum') this.addEnum(name);
    else this.addStruct(name, members);
    return name;
  }

  /**
   * @param {string} name
   * @returns {void}
   */
  addEnum(name) {
    const values = [...(this.registry.enums.get(name) ?? [])].sort(([a], [b]) => a - b);
    let prefix = values[0]?.[1].replace(/[^_]*$/, '') ?? '';
    while (values.some(([, each]) => !each.startsWith(prefix))) prefix = prefix.replace(/[^_]*_$/, '');
    const words = values.map(
      ([value, each], at) => each.slice(prefix.length) + (value === (values[at - 1]?.[0] ?? -1) + 1 ? '' : `=${value}`),
    );
    this.lines.set(name, ['enum', name, prefix || 'VK_', ...words].join(' '));
  }

  /**
   * @param {string} name
   * @param {Member[]} members
   * @returns {void}
   */
  addStruct(name, members) {
    this.lines.set(name, '');
    const sType = members[0]?.attributes.values;
    const head = sType ? `${sType.replace('VK_STRUCTURE_TYPE_', '')}=${this.registry.constants.get(sType)}` : '-';
    const rest = name === 'VkPhysicalDeviceProperties' ? [this.skip(name)] : this.members(members.slice(sType ? 2 : 0));
    this.lines.set(name, ['struct', name, head, ...rest].join(' '));
    for (const [other, { attributes }] of this.registry.types) {
      if (!attributes.structextends?.split(',').includes(name) || this.lines.has(other)) continue;
      const wanted = CROWDED.test(name) ? /Tile/.test(other) : VENDORS.test(other) && !/Video|Metal/.test(other);
      if (wanted) this.use(other);
    }
  }

  /**
   * @param {string} type
   * @returns {string} A member of its size that is not decoded.
   */
  skip(type) {
    const { size, alignment } = this.measure(type);
    return `-:u${alignment * 8}${size > alignment ? `[${size / alignment}]` : ''}`;
  }

  /**
   * @param {Member[]} members
   * @returns {string[]}
   */
  members(members) {
    return members.map((member) => {
      const { name, type, count } = member;
      if (member.stars > 0) return this.pointer(member, members) ?? '-:u64';
      if (this.resolve(type).kind === 'union') return this.skip(type);
      const used = this.use(type);
      return `${name}${used === 'u32' ? '' : `:${used}`}${count ? `[${count}]` : ''}`;
    });
  }

  /**
   * @param {Member} member
   * @param {Member[]} siblings
   * @returns {string | undefined}
   */
  pointer({ name, type, stars, constant, attributes }, siblings) {
    const has = (/** @type {string} */ wanted) => siblings.some((each) => each.name === wanted);
    if (name === 'pCode') return 'pCode:code*codeSize';
    if (name === 'pData' && has('descriptorUpdateTemplate')) return 'pData:template*descriptorUpdateTemplate';
    const length = (attributes.len ?? '').replace(/,?null-terminated/, '').replace('->', '.');
    const opaque = !(type in SCALARS) && !/^(Vk|uint64_t)/.test(type);
    if (UNREAD.test(name) || opaque || attributes.stride || this.resolve(type).kind === 'union') return undefined;
    if (stars > (type === 'char' ? 2 : 1) || (length && !has(length.replace(/\..*/, '')))) return undefined;
    if (type === 'char') return `${name}:string${stars > 1 ? `*${length}` : ''}`;
    // Programs leave the head of an output unset, and where it is ignored they leave an input dangling.
    const doubtful = constant
      ? attributes.noautovalidity && !/^p(CommandBuffers|DescriptorSets|Sizes)$/.test(name)
      : this.resolve(type).kind === 'struct';
    return `${name}:${this.use(type)}*${length}${doubtful ? '?' : ''}${constant ? '' : '!'}`;
  }

  /** @returns {string} The size of each structure that is not in the table, and may be chained to one that is. */
  links() {
    const links = [...this.registry.types].flatMap(([name, { attributes }]) => {
      const chained = attributes.structextends?.split(',').some((head) => this.lines.has(head));
      if (!chained || this.lines.has(name) || attributes.returnedonly) return [];
      const sType = this.resolve(name).members[0]?.attributes.values ?? '';
      return `${this.registry.constants.get(sType)}=${this.measure(name).size}`;
    });
    return ['links', ...links].join(' ');
  }
}

/**
 * @param {string} xml The text of vk.xml.
 * @returns {string} The text of lib/exec/wire/registry-table.ts.
 */
export function tableSource(xml) {
  const registry = readRegistry(xml);
  const table = new Table(registry);
  const calls = [...registry.calls].flatMap(([name, call]) => {
    if (call.attributes.alias || !CALLS.test(name) || LEFT_OUT.test(name) || !VENDORS.test(name)) return [];
    const aliases = [...registry.calls].filter(([, other]) => other.attributes.alias === name).map(([alias]) => alias);
    const returned = below(call, 'proto', 'type')[0]?.text;
    return [['call', [name, ...aliases].join(), returned, ...table.members(membersOf(call, registry))].join(' ')];
  });
  const lines = [['handles', ...table.handles].join(' '), ...[...table.lines.values()].sort(), table.links(), ...calls];
  return `// Generated by scripts/layer/main.js from the Vulkan registry ${registry.version}. Do not edit it.
export const REGISTRY_TABLE: string = \`
${lines.join('\n')}
\`;
`;
}
