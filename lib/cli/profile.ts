import { invalid } from '../base/tilekit-error.js';
import { formatBytes, formatPercent, formatSize } from '../base/words.js';
import type { RecordedMemory } from '../model/profiles/recorded-memory.js';
import type { RecordedProfile } from '../model/profiles/recorded-profile.js';
import { recordProfile } from '../profile/record-profile.js';
import { ADB_FLAGS } from './adb/flags.js';
import type { Command } from './command.js';
import { DEVICE_FLAGS, withGpu } from './device.js';
import { FRAME_FLAGS, frameOperand } from './frame-input.js';
import { Progress } from './progress.js';

/** One pass or size to a line, so that two profiles can be compared with diff. */
function serialize({ passes, memory, ...rest }: RecordedProfile): string {
  const lines = (items: unknown[], indent: string): string =>
    `[\n${items.map((item) => `${indent}  ${JSON.stringify(item)}`).join(',\n')}\n${indent}]`;
  const memoryText = memory
    ? `  "memory": {\n    "admits": ${JSON.stringify(memory.admits)},\n    "padding": ${JSON.stringify(memory.padding)},\n    "sizes": ${lines(memory.sizes, '    ')}\n  },\n`
    : '';
  return `${JSON.stringify(rest, null, 2).slice(0, -2)},\n${memoryText}  "passes": ${lines(passes, '  ')}\n}\n`;
}

function describeMemory({ admits: { layers, samples, mips, transfers }, sizes }: RecordedMemory): string {
  const images = [
    layers > 1 ? `up to ${layers} layers` : 'one layer',
    samples.some((count) => count > 1) ? `up to ${Math.max(...samples)} samples` : 'one sample',
    mips ? 'mips' : 'no mips',
    transfers ? 'transfers' : 'no transfers',
  ];
  const admitted = sizes.some(({ size }) => size > 0) ? `images of ${images.join(', ')}` : 'nothing';
  return `${sizes.length} sizes recorded; it admits ${admitted}`;
}

export const command: Command = {
  flags: {
    output: { short: 'o', value: 'FILE', output: true, help: 'Where to write the profile' },
    size: { value: 'WxH', many: true, help: 'More sizes to sweep, such as your own eye buffer' },
    for: {
      value: 'FRAME',
      input: true,
      help: "Also record this frame's own passes and sizes, so that it is planned exactly",
    },
    ...FRAME_FLAGS,
    gpu: DEVICE_FLAGS.gpu,
    ...ADB_FLAGS,
    fallback: { value: 'D', input: true, help: "The profile to score the model with (default: this GPU's)" },
  },
  examples: [
    [
      'profile --adb -o headset.json --size 2000x2100',
      'The attached device; then use `--device headset.json` anywhere',
    ],
    ['profile -o headset.json --for example:deferred', 'With all that planning a frame asks of the driver'],
  ],
  async run(args) {
    const file = args.text('output');
    if (file === undefined) throw invalid('tilekit profile needs a file to write: -o FILE.');
    const sizes = args.sizes('size');
    const operand = args.text('for');
    if (operand === undefined && args.has('frame'))
      throw invalid('--frame chooses a frame of the capture that --for names. Give both.');
    const frames = operand === undefined ? [] : [(await frameOperand(args, operand)).frame];
    return withGpu(args, {}, async (gpu) => {
      const bar = new Progress();
      const onProgress = (done: number, total: number): void => bar.show(`Recording ${total} passes`, done / total);
      const { profile, agreement, skipped, unanswered } = await recordProfile(gpu, {
        sizes,
        frames,
        onProgress,
      }).finally(() => bar.erase());
      const { driver, limits, heap, memory } = profile;
      const score = (count: number): string =>
        `${count} of ${agreement.total} (${formatPercent(count / agreement.total)})`;
      const rows = [
        ['Passes', `${agreement.total} recorded, ${skipped} that the driver cannot build or gave no tiles for`],
        ['Heap', heap ? `${formatBytes(heap.size)}, alignment ${heap.alignment}` : 'none'],
        ...(memory ? [['Tile memory', describeMemory(memory)]] : []),
        [
          'Fitted limits',
          `GMEM ${formatBytes(limits.gmem)}, alignment ${formatSize(limits.tileAlignment)}, largest tile ${formatSize(limits.maxTile)}`,
        ],
        [
          'Model is exact',
          `for ${score(agreement.builtIn)} as ${agreement.device}, and ${score(agreement.fitted)} once fitted to these passes`,
        ],
      ];
      return {
        json: { file, driver, limits, heap, admits: memory?.admits ?? null, agreement, skipped, unanswered },
        blocks: [
          { title: `Recorded ${driver.deviceName}`, rows },
          {
            title: 'The driver gave no tiles for these passes of your frame, so the profile can only model them',
            rows: unanswered.map(({ pass, reason }) => [pass, reason]),
          },
        ],
        files: { output: serialize(profile) },
      };
    });
  },
};
