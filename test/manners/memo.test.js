import { expect, test } from 'vitest';
import { memo } from '../../lib/base/memo.js';

test('a cache lets go only of the value that was used longest ago', () => {
  const [made, evicted] = [[], []];
  const cached = memo(2, (value) => evicted.push(value));
  for (const key of 'abaca') cached(key, () => made.push(key) && key);
  expect({ made, evicted }).toEqual({ made: ['a', 'b', 'c'], evicted: ['b'] });
});
