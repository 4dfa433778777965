// The table from which calls are copied and decoded, and the numbering of handles.
import { describe, expect, test } from 'vitest';
import { JsonBytes } from '../../lib/exec/saving/json-bytes.js';
import { lineWriter } from '../../lib/exec/saving/line-writers.js';
import { Watcher } from '../../lib/exec/watcher.js';
import { Handles, lifetimeOf } from '../../lib/exec/wire/handles.js';
import { MOMENT } from '../../lib/exec/wire/protocol.js';
import { keyOf, Types } from '../../lib/exec/wire/types.js';
import { modelDevice } from '../../lib/index.js';
import { TileReport } from '../../lib/tile-memory/tile-report.js';
import { lacksProgram, needs, scratch } from '../support/harness.js';
import { checkLayouts } from './layouts.js';

const file = scratch();

describe("with the system's headers", () => {
  needs(lacksProgram('c++'));

  test('the compiler agrees with every layout', () => {
    const { structs, errors } = checkLayouts('/usr/include', file);
    expect([structs > 150, errors]).toEqual([true, '']);
  });
});

test('no call in the table takes a float, or more words than a hook passes on', () => {
  const calls = new Types().all.filter(({ kind }) => kind === 'call');
  const unfit = ({ size, members }) =>
    size > 16 * 8 || members.some(({ type, pointer }) => type.name === 'f32' && !pointer);
  expect([calls.length > 150, calls.filter(unfit)]).toEqual([true, []]);
});

test('a command that the table lacks is still passed on by its name, unless it only sets state', () => {
  const saved = [];
  const watcher = new Watcher(modelDevice('adreno830'), new TileReport(), {
    of: (name) => (index, args) => saved.push([index, name, args]),
  });
  const kind = watcher.describe('vkCmdCopyImageOfTomorrowEXT');
  kind.take(Buffer.alloc(8, 0xff), 0, watcher.newHandles());
  expect([kind.moment, saved]).toEqual([MOMENT.before, [[1, kind.name, { commandBuffer: 1 }]]]);
  expect(watcher.describe('vkCmdSetDepthBounds').moment).toBe(MOMENT.never);
});

test('handles differ by type and by every bit, and one that comes again after its pool was reset is a new object', () => {
  let count = 0;
  const handles = new Handles(() => ++count);
  const all = () => [
    handles.numberOf(1, 5, 0),
    handles.numberOf(2, 5, 0),
    handles.numberOf(2, 0, 0xb4000070),
    handles.numberOf(2, 1, 0xb4000070),
  ];
  expect([all(), all(), handles.numberOf(1, 0, 0)]).toEqual([[1, 2, 3, 4], [1, 2, 3, 4], 0]);
  lifetimeOf('vkAllocateDescriptorSets')({ pAllocateInfo: { descriptorPool: 1 }, pDescriptorSets: [2, 3] }, handles);
  lifetimeOf('vkResetDescriptorPool')({ descriptorPool: 1 }, handles);
  expect(all()).toEqual([1, 5, 6, 4]);
});

test('every call is saved just as JSON.stringify would write it', () => {
  const types = new Types();
  const samples = { u8: 7, u16: 65_535, u32: 2 ** 32 - 1, i32: -12, f32: 0.1, u64: 2 ** 64 };
  let turn = 0;
  const either = (...values) => values[turn++ % values.length];
  const sample = ({ kind, name, names, members, sType }) => {
    if (kind === 'number') return either(samples[name], 0, 10, ...(name === 'f32' ? [NaN, -1] : []));
    if (kind === 'enum') return either([...names.values()].at(-1) ?? 0, 1_000_999_000);
    if (kind === 'handle') return turn++;
    if (!['struct', 'call'].includes(kind)) return either('"é\n😀', { sType: 1, pNext: null }, null);
    const entries = members.map((member) => {
      const { type, count, pointer } = member;
      const many = (count || pointer?.length.length) && !['code', 'template'].includes(type.kind);
      const value = many ? either([sample(type), sample(type)], []) : sample(type);
      return [keyOf(member), pointer ? either(value, value, value, null, value) : value];
    });
    return { ...(sType && { sType: sType.name }), ...Object.fromEntries(entries) };
  };
  const out = new JsonBytes();
  for (const call of types.all.filter(({ kind }) => kind === 'call')) {
    const args = sample(call);
    lineWriter(call.name, call)(out, turn, args);
    const line = out.take();
    expect(`${line}`).toBe(`${JSON.stringify({ index: turn, function: { name: call.name, args } })}\n`);
    out.recycle(line);
  }
});
