/** Tests that never load the addon under test, those of help and wording, those that drive npm or a browser, and those of the manual's words. */
const OTHERS = [
  'package/**',
  'report/**',
  'model/**',
  'frame/**',
  'trace/**',
  'audit/**',
  'import/**',
  'adb/**',
  'manners/**',
  'cli/usage*',
  'examples/docs*',
  'examples/electron*',
  'examples/types*',
];

/** Arguments for vitest, for a run of the suite against another build of the addon. */
export const TESTS_OF_THE_ADDON = OTHERS.flatMap((path) => ['--exclude', `test/${path}`]);
