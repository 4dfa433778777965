// What `vitest` names in a file that is bundled for a device: the project's own runner, expect and spy, put together.
// The rest lives in vitest's workers and in Vite, and is refused.
import * as matchers from '@vitest/expect';
import { getCurrentTest, type Test } from '@vitest/runner';
import * as spy from '@vitest/spy';
import * as chai from 'chai';

export * from '@vitest/runner';
export { assert, should } from 'chai';
export { expectTypeOf } from 'expect-type';
export { chai };

const SNAPSHOT_MATCHERS = [
  'matchSnapshot',
  'toMatchSnapshot',
  'toMatchInlineSnapshot',
  'toMatchFileSnapshot',
  'toThrowErrorMatchingSnapshot',
  'toThrowErrorMatchingInlineSnapshot',
];

export function refusal(name: string): () => never {
  return () => {
    throw new Error(
      `${name} cannot run on a device, which has only vitest's runner, expect and spies. Leave it to a test on the computer, which can call runOnDevice.`,
    );
  };
}

// vitest 3 lacks one of them.
const plugins = [
  matchers.JestExtend,
  matchers.JestChaiExpect,
  matchers.ChaiStyleAssertions,
  matchers.JestAsymmetricMatchers,
];
for (const plugin of plugins) if (plugin) chai.use(plugin);
for (const name of SNAPSHOT_MATCHERS) chai.Assertion.addMethod(name, refusal(`${name}()`));

/** An assertion, with what @vitest/expect adds for the use of a runner. */
interface Bindable {
  withTest(test: Test): Bindable;
  withContext(flags: object): Bindable;
}

/** Tests that run at once each take their own, so that a soft failure or a count goes to the right one. */
export function createExpect(own?: Test): matchers.ExpectStatic {
  const begin = (value: unknown, message?: string): Bindable => {
    made.setState({ assertionCalls: made.getState().assertionCalls + 1 });
    const [assertion, test] = [chai.expect(value, message) as unknown as Bindable, own ?? getCurrentTest()];
    return test ? assertion.withTest(test) : assertion;
  };
  const made = begin as unknown as matchers.ExpectStatic;
  Object.assign(made, chai.expect, Reflect.get(globalThis, matchers.ASYMMETRIC_MATCHERS_OBJECT), {
    assert: chai.assert,
    getState: () => matchers.getState(made),
    setState: (state: object) => matchers.setState(state, made),
    extend: (more: object) => Reflect.get(chai.expect, 'extend').call(chai.expect, made, more),
    addEqualityTesters: matchers.addCustomEqualityTesters,
    soft: (value: unknown, message?: string) => begin(value, message).withContext({ soft: true }),
    unreachable: (message?: string) => chai.assert.fail(`This was not to be reached${message ? `: ${message}` : '.'}`),
    assertions: (count: number) => made.setState({ expectedAssertionsNumber: count }),
    hasAssertions: () => made.setState({ isExpectingAssertions: true }),
    poll: refusal('expect.poll()'),
    addSnapshotSerializer: refusal('expect.addSnapshotSerializer()'),
  });
  made.setState({ assertionCalls: 0 });
  // They came with vitest 3.
  made.extend(matchers.customMatchers ?? {});
  return made;
}

export const expect = createExpect();
Reflect.set(globalThis, matchers.GLOBAL_EXPECT, expect);

/** Before vitest 4, @vitest/spy has only a set of all its mocks for these. */
const ALL_MOCKS = Object.entries({
  clearAllMocks: 'mockClear',
  resetAllMocks: 'mockReset',
  restoreAllMocks: 'mockRestore',
}).map(([name, method]) => [
  name,
  () => {
    for (const mock of Reflect.get(spy, 'mocks')) mock[method]();
  },
]);

export const vi = new Proxy(
  { ...Object.fromEntries(ALL_MOCKS), ...spy, mocked: (value: unknown) => value },
  { get: (spies, name) => Reflect.get(spies, name) ?? refusal(`vi.${String(name)}()`) },
);
export { vi as vitest };
export const assertType = (): void => {};
export const bench = refusal('bench()');
export const inject = refusal('inject()');
