import { Closable } from '../../base/closable.js';
import { invalid } from '../../base/tilekit-error.js';
import { show } from '../../base/validate.js';
import { errorOf } from '../../tile-memory/fault-text.js';
import type { Device } from '../device/device.js';
import type { GpuResource } from '../memory/gpu-resource.js';
import type { Allocation, Owned } from '../memory/resource-records.js';
import { checkOpen } from '../memory/resource-records.js';
import { TileMemory } from '../memory/tile-memory.js';
import { parseClear } from './clear.js';
import type { ClearOptions, CopyOptions, DispatchOptions, RenderOptions } from './command-options.js';
import { parseDispatch } from './compute.js';
import type { Action, Command, Step } from './recorded-commands.js';
import { parseRender } from './render.js';
import { parseCopy } from './transfer.js';

const VULKAN_COMMANDS = { render: 'vkCmdDraw', dispatch: 'vkCmdDispatch', transfer: undefined };

/** Refuses a command that touches tile memory other than what is bound. */
function underBinding({ parts, ...command }: Command, bound: Allocation | undefined): Action {
  const resources = [...new Set(parts.map(({ resource }) => resource))];
  for (const { label, placement } of resources) {
    if (!placement || placement.allocation === bound) continue;
    const call = VULKAN_COMMANDS[command.operations[0]?.kind ?? 'transfer'];
    throw errorOf(
      { kind: 'unbound', resource: label, allocation: placement.allocation.label, bound: bound?.label, call },
      'Call bindTileMemory() with its own allocation first.',
    );
  }
  return { drops: [], reads: [], writes: [], discards: [], ...command, resources, bound };
}

/** Commands for one command buffer. A list holds nothing of Vulkan's, and can be submitted any number of times. */
export class CommandList extends Closable {
  readonly #state: Owned;
  readonly #parent: Owned;
  readonly #secondary: boolean;
  #steps: Step[] = [];
  #bound: Allocation | undefined;

  /** @internal */
  constructor(parent: Owned, secondary: boolean) {
    super();
    this.#state = { device: parent.device, label: 'The command list', closed: false };
    this.#parent = parent;
    this.#secondary = secondary;
  }

  /** @internal */
  static stepsOf(value: unknown, device: Device, secondary: boolean, what: string): Step[] {
    if (typeof value !== 'object' || value === null || !(#steps in value))
      throw invalid(`${what} must come from commands(); it is ${show(value)}.`);
    if (value.#device() !== device) throw invalid(`${what} belongs to another device.`);
    if (value.#secondary !== secondary) {
      throw secondary
        ? invalid(`${what} must come from commands({ secondary: true }).`, {
            vuid: 'VUID-vkCmdExecuteCommands-pCommandBuffers-00088',
          })
        : invalid(`${what} is a secondary list. Pass it to a primary's execute().`, {
            vuid: 'VUID-VkSubmitInfo-pCommandBuffers-00075',
          });
    }
    return value.#steps.slice();
  }

  #device(): Device {
    checkOpen(this.#parent);
    return checkOpen(this.#state).device;
  }

  #add(command: Command): this {
    const action = underBinding(command, this.#bound);
    if (this.#secondary && action.operations.some(({ kind }) => kind === 'render')) {
      throw invalid(
        'A secondary list cannot begin a render pass, which rendering does, and copying or clearing an attachment. Use render({ secondary: true }) in a primary.',
        {
          vuid: 'VUID-vkCmdBeginRenderPass-bufferlevel',
        },
      );
    }
    this.#steps.push(action);
    return this;
  }

  /** Keeps the first `memory.size` bytes of the heap through the commands that follow. Null keeps none. */
  bindTileMemory(memory: TileMemory | null): this {
    const device = this.#device();
    this.#bound = memory === null ? undefined : TileMemory.stateOf(memory, device, 'The memory to bind');
    this.#steps.push({ kind: 'bind', bound: this.#bound });
    return this;
  }

  /** One render pass, with one draw in each subpass. Layers are drawn as multiview views. */
  render(options: RenderOptions): this {
    return this.#add(parseRender(options, this.#device(), this.#bound));
  }

  dispatch(options: DispatchOptions): this {
    return this.#add(parseDispatch(options, this.#device()));
  }

  /** Copies, scales, converts or resolves. This is how contents get into and out of tile memory. */
  copy(source: GpuResource, target: GpuResource, options: CopyOptions = {}): this {
    return this.#add(parseCopy(source, target, options, this.#device()));
  }

  /** Fills an image or a buffer with one value, outside any render. */
  clear(target: GpuResource, options: ClearOptions = {}): this {
    return this.#add(parseClear(target, options, this.#device()));
  }

  /** Runs a secondary list as it now stands. It starts with nothing bound, and this list's binding resumes after it. */
  execute(secondary: CommandList): this {
    const device = this.#device();
    if (this.#secondary)
      throw invalid('A secondary list cannot execute another.', {
        vuid: 'VUID-vkCmdExecuteCommands-commandBuffer-09375',
      });
    this.#steps.push({
      kind: 'execute',
      steps: CommandList.stepsOf(secondary, device, true, 'The list to execute'),
      bound: this.#bound,
    });
    return this;
  }

  close(): void {
    this.#state.closed = true;
    this.#steps = [];
  }
}
