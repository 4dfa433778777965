import { addon, addonPath } from '../addon/load.js';
import { packageVersion } from '../addon/package.js';
import { messageOf } from '../base/tilekit-error.js';
import { formatBytes } from '../base/words.js';
import type { Gpu } from '../gpu/gpu.js';
import { noProfileAdvice } from '../model/profiles/built-in.js';
import { describeSource } from '../report/text/blocks.js';
import { XR_FLAG } from './adb/flags.js';
import type { Command } from './command.js';
import { DEVICE_FLAGS, withGpu } from './device.js';

function addonState(): { loaded: boolean; path?: string; reason?: string } {
  try {
    addon();
    return { loaded: true, path: addonPath() };
  } catch (error) {
    return { loaded: false, reason: messageOf(error) };
  }
}

/** For each feature: what answers, why it is not the driver, and what would mend that. */
function featureRows(gpu: Gpu): string[][] {
  const { tiles, tileMemory, hint, execution } = gpu.support;
  const { name } = gpu.profile;
  const heap = tileMemory.source === 'none' ? undefined : gpu.tileHeap;
  const figures =
    heap?.source === 'driver'
      ? 'from the driver'
      : heap?.onDevice
        ? `emulated as ${name}`
        : `emulated at an Adreno 830's size, for the API only: ${name} has no tile memory, so plans use none`;
  const rows = (feature: string, state: string, reason: string | undefined, remedy: string): string[][] => [
    [feature, state],
    ...(reason && gpu.driver
      ? [
          ['', `Why: ${reason}`],
          ['', remedy],
        ]
      : []),
  ];
  return [
    ['Execution', execution.available ? 'available' : `not available. ${execution.reason}`],
    ...rows(
      'Tiles',
      tiles.source === 'none' ? 'not available' : describeSource(tiles.source, name),
      tiles.reason,
      "Real tiles need an Adreno with Qualcomm's driver, here or through --adb, or a profile recorded on one.",
    ),
    ...rows(
      'Tile memory',
      heap ? `${formatBytes(heap.size)}, ${figures}` : 'not available',
      tileMemory.reason,
      `Real tile memory needs an Adreno 830 or 840 with a recent driver.${heap?.onDevice ? '' : ' To plan for one here, add --fallback adreno830.'}`,
    ),
    ...rows(
      'Hint',
      hint.available ? 'can be sent' : 'skipped',
      hint.reason,
      'To test it on a headset, use --adb --xr. To send it from your app, call adopt() there, or paste the output of `tilekit tiles --cpp` into your engine.',
    ),
  ];
}

export const command: Command = {
  flags: { ...DEVICE_FLAGS, ...XR_FLAG },
  examples: [
    ['doctor', 'What works here'],
    ['doctor --adb', 'What works on the attached Android device'],
    ['doctor --json', 'The same, for a bug report'],
  ],
  run: (args) =>
    withGpu(args, { xr: true }, (gpu) => {
      const { driver, support, profile } = gpu;
      const [version, native, platform] = [packageVersion(), addonState(), `${process.platform}-${process.arch}`];
      const runtime = gpu.xr.runtimeName();
      const system = [
        ['Node', `${process.version} on ${platform}`],
        ['Addon', native.path ?? 'did not load'],
        [
          'GPU',
          driver
            ? `${driver.deviceName}, Vulkan ${driver.apiVersion}, ${[driver.driverName, driver.driverInfo || driver.driverVersion].join(' ').trim()}`
            : 'none',
        ],
        ['OpenXR', runtime ?? 'no session'],
      ];
      return {
        json: {
          version,
          node: process.version,
          platform,
          addon: native,
          driver,
          runtime,
          profile: profile.name,
          support,
          heap: support.tileMemory.source === 'none' ? null : gpu.tileHeap,
        },
        blocks: [
          { title: `tilekit ${version}`, rows: system },
          { title: 'Features', rows: featureRows(gpu) },
          driver ? noProfileAdvice(driver.deviceName, driver.driverID) : undefined,
        ],
      };
    }),
};
