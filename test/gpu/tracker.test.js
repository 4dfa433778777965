// The tracker against the stand-in, which scrambles what is discarded: a program is refused exactly when its result would be wrong.
import { expect, test } from 'vitest';
import { sameBytes, useStandins } from '../support/harness.js';
import { seeded } from '../support/random.js';

const standins = useStandins();
const SLOT = 20_480;
const PROGRAMS = 120;

/** Four buffers in two allocations, and batches of lists of steps that write or read one of them. */
function randomProgram(random) {
  const sizes = [random.int(2, 4), random.int(4, 6)];
  const buffers = [0, 0, 1, 1].map((allocation) => {
    const slots = random.int(1, 2);
    return { allocation, slots, offset: random.int(0, sizes[allocation] - slots) };
  });
  let last;
  const step = () => {
    const kind = last === undefined ? 'write' : random.pick(['write', 'read', 'read', 'other']);
    const buffer = kind === 'read' && random.chance(0.8) ? last : random.int(0, 3);
    if (kind === 'write') last = buffer;
    return { kind, buffer, binds: random.pick([0, 1, 1, 1, null]), secondary: random.chance(0.25) };
  };
  const some = (most, make) => Array.from({ length: random.int(1, most) }, make);
  return { sizes, buffers, batches: some(2, () => some(2, () => some(3, step))) };
}

async function execute(gpu, { sizes, buffers, batches }, inTileMemory) {
  const memory = sizes.map((slots) => (inTileMemory ? gpu.allocateTileMemory(slots * SLOT) : null));
  const made = buffers.map(({ allocation, slots, offset }) =>
    gpu.createBuffer({ bytes: slots * SLOT, tile: { memory: memory[allocation], offset: offset * SLOT } }),
  );
  const spare = gpu.createBuffer({ bytes: 256 });
  const outputs = [];
  if (!inTileMemory) for (const buffer of made) await buffer.write(new Uint8Array(buffer.bytes));
  let seed = 0;
  const record = (list, { kind, buffer, binds }) => {
    list.bindTileMemory(memory[kind === 'other' ? binds : buffers[buffer].allocation] ?? null);
    if (kind === 'read') outputs.push(gpu.createBuffer({ bytes: 256 }));
    const bindings = {
      write: { writes: [made[buffer]] },
      other: { writes: [spare] },
      read: { reads: [made[buffer]], writes: [outputs.at(-1)] },
    };
    return list.dispatch({ ...bindings[kind], seed: ++seed });
  };
  const lists = batches.map((batch) =>
    batch.map((steps) =>
      steps.reduce(
        (list, step) =>
          step.secondary ? list.execute(record(gpu.commands({ secondary: true }), step)) : record(list, step),
        gpu.commands(),
      ),
    ),
  );
  const { lostContents } = await gpu.submit(lists, { allowLostContents: true });
  const bytes = Buffer.concat(await Promise.all(outputs.map((output) => output.read())));
  for (const object of [...made, ...outputs, spare, ...memory]) object?.close();
  return { lostContents, bytes };
}

test.each(['', 'queueSubmitBoundary'])(
  'seeded programs lose contents exactly when the tracker says so, with %j',
  async (options) => {
    const gpu = standins.open(options);
    let refused = 0;
    for (let seed = 1; seed <= PROGRAMS; seed++) {
      const program = randomProgram(seeded(seed));
      const [wanted, found] = [await execute(gpu, program, false), await execute(gpu, program, true)];
      expect({ seed, wrong: !sameBytes(found.bytes, wanted.bytes) }).toEqual({
        seed,
        wrong: found.lostContents !== undefined,
      });
      refused += Number(found.lostContents !== undefined);
    }
    expect(refused).toBeGreaterThan(PROGRAMS / 5);
    expect(refused).toBeLessThan((4 * PROGRAMS) / 5);
  },
);
