// include/tilekit/tile_layout.h, held to the heap's rules over seeded plans, sizes and alignments.
import { beforeAll, expect, test } from 'vitest';
import { planAsCpp, planFrame } from '../../lib/pure.js';
import { compile } from '../support/cpp.js';
import { ROOT } from '../support/environment.js';
import { randomFrame } from '../support/frames.js';
import { lacksProgram, needs, scratch, spawn } from '../support/harness.js';
import { seeded } from '../support/random.js';

const file = scratch();
const missing = lacksProgram('g++');
needs(missing);

const SEEDS = [1, 2, 3, 4, 5, 6];
const plans = SEEDS.map((seed) => planFrame(randomFrame(seed, 20), { device: 'adreno830' }));
const placedOf = ({ resources }) => Object.values(resources).filter((resource) => 'offset' in resource);

beforeAll(() => {
  if (missing) return;
  const headers = plans.map((plan, index) => planAsCpp(plan, { namespace: `plan${index}` }));
  const cases = plans.map(
    (_, n) =>
      `if (which == ${n}) layout = tilekit::LayOut(plan${n}::kImages, plan${n}::kBuffers, plan${n}::kPasses, {}, needs, room);`,
  );
  const source = `${headers.join('\n')}
#include "${ROOT}/include/tilekit/tile_layout.h"
#include <iostream>
int main() {
  uint64_t which, room;
  std::cin >> which >> room;
  std::vector<tilekit::TileNeeds> needs;
  for (tilekit::TileNeeds one; std::cin >> one.size >> one.alignment;) needs.push_back(one);
  tilekit::TileLayout layout;
  ${cases.join('\n  ')}
  for (const auto& place : layout.buffers) std::cout << (place ? int64_t(place->offset) : -1) << ',' << (place ? place->allocation : 0) << ' ';
  std::cout << '\\n';
  for (const auto& pass : layout.passes) std::cout << pass.reserve << ',' << pass.allocation.value_or(0) << ' ';
}
`;
  compile(file('main.cc', source), '-o', file('main'));
});

function layOut(which, room, sizes) {
  const input = [which, room, ...sizes.flatMap(({ size, alignment }) => [size, alignment])].join(' ');
  const [places, passes] = spawn(file('main'), [], { input })
    .stdout.split('\n')
    .map((line) => line.trim().split(' '))
    .map((pairs) => pairs.map((pair) => pair.split(',').map(Number)));
  const all = sizes.map((resource, index) => ({ ...resource, offset: places[index][0], allocation: places[index][1] }));
  return { all, placed: all.filter(({ offset }) => offset >= 0), passes };
}

function expectValid({ placed, passes }, room) {
  for (const { offset, size, alignment, allocation, lifetime } of placed) {
    expect([offset % alignment, size > 0]).toEqual([0, true]);
    for (const pass of lifetime) expect(passes[pass][1]).toBe(allocation);
    for (let pass = lifetime[0]; pass <= lifetime[1]; pass++)
      expect(passes[pass][0]).toBeGreaterThanOrEqual(offset + size);
  }
  passes.forEach(([reserve], pass) => {
    expect(reserve).toBeLessThanOrEqual(room);
    const alive = placed.filter(({ lifetime }) => lifetime[0] <= pass && pass <= lifetime[1]);
    if (alive.length === 0) expect(reserve).toBe(0);
    alive.sort((a, b) => a.offset - b.offset);
    alive.slice(1).forEach(({ offset }, below) => {
      expect(offset).toBeGreaterThanOrEqual(alive[below].offset + alive[below].size);
    });
  });
}

test.each(SEEDS)("at the planned sizes it places all of the plan, within the plan's reserves, seed %i", (seed) => {
  const plan = plans[seed - 1];
  const layout = layOut(seed - 1, plan.heap.size, placedOf(plan));
  expect(layout.placed).toHaveLength(placedOf(plan).length);
  expectValid(layout, plan.heap.size);
  layout.passes.forEach(([reserve], pass) => {
    expect(reserve).toBeLessThanOrEqual(plan.passes[pass].reserve);
  });
});

test.each(SEEDS)('at other sizes it keeps the rules, and what saves most, seed %i', (seed) => {
  const random = seeded(seed);
  const plan = plans[seed - 1];
  for (let round = 0; round < 10; round++) {
    const room = random.int(2_000_000, 12_000_000);
    const sizes = placedOf(plan).map((resource) => ({
      ...resource,
      size: random.int(0, 9) === 0 ? 0 : random.int(resource.size >> 1, resource.size * 2),
      alignment: random.pick([1, 4096, 12_288, 20_480]),
    }));
    const layout = layOut(seed - 1, room, sizes);
    expectValid(layout, room);
    const fitting = layout.all.filter(({ size }) => size > 0 && size <= room);
    const most = (some) => Math.max(...some.map(({ traffic }) => traffic));
    expect(most(layout.placed)).toBe(most(fitting));
  }
});
