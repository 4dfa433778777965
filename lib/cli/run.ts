import { integer } from '../base/validate.js';
import type { RunResult } from '../plan/run-result.js';
import type { PagePicture } from '../report/pages/plan-page.js';
import type { Block } from '../report/text/blocks.js';
import { runBlocks } from '../report/text/run.js';
import type { Picture } from '../run/pixels/pictures.js';
import { runAndShow } from '../run/run.js';
import { XR_FLAG } from './adb/flags.js';
import type { Arguments } from './arguments.js';
import { type Command, HTML_FLAG, pagesFor } from './command.js';
import { DEVICE_FLAGS, GPU_FLAGS, withGpu } from './device.js';
import { FRAME_FLAGS, frameOperand } from './frame-input.js';
import { reportOptions } from './hz.js';
import type { PictureFolder } from './picture-folder.js';
import { limitsOf, PLAN_FLAGS } from './plan.js';

const EXAMPLE = 'example:deferred';

/** Enough to tell a difference from noise in a frame of hundreds of passes. */
const RUNS_ON_A_DEVICE = 15;

const MOST_ON_A_PAGE = 4;

const HEAP_TIP =
  'To see tile memory at work in emulation, add --fallback adreno830, or --device adreno830 on a driver with tiles of its own.';

async function pictureFolder(args: Arguments): Promise<PictureFolder | undefined> {
  const path = args.text('save');
  return path === undefined ? undefined : new (await import('./picture-folder.js')).PictureFolder(path, args);
}

async function pagePictures(pictures: Picture[]): Promise<PagePicture[]> {
  const { pngOf } = await import('./png.js');
  return pictures.map((picture) => ({
    name: `${picture.resource}${picture.layer === undefined ? '' : `, layer ${picture.layer}`}`,
    png: pngOf(picture),
  }));
}

function savedBlock({ saved }: PictureFolder, { executed }: RunResult): Block {
  if (saved.length > 0) return { title: 'Pictures', rows: saved.map(({ resource, path }) => [resource, path]) };
  return `No picture was saved, since the frame ${executed ? 'writes no external image' : 'did not execute'}.`;
}

export const command: Command = {
  operand: '[FRAME]',
  flags: {
    repeat: {
      value: 'N',
      help: `Time each pass in N runs with tile memory and N without (default 0, or ${RUNS_ON_A_DEVICE} with --adb)`,
    },
    save: { value: 'FOLDER', folder: true, help: 'Write the external images that the frame draws there, as PNG' },
    'allow-modelled': { help: 'Send the hint even where the tiles are modelled' },
    ...FRAME_FLAGS,
    ...PLAN_FLAGS,
    ...HTML_FLAG,
    ...DEVICE_FLAGS,
    ...XR_FLAG,
    ...GPU_FLAGS,
  },
  examples: [
    ['run --fallback adreno830', "The bundled example, with an Adreno 830's heap emulated where this GPU has none"],
    [
      'run example:deferred-scene --fallback adreno830 --repeat 9',
      'A scene with real shaders, and the time of each pass',
    ],
    ['run example:deferred-scene --save pictures', 'Its picture, as pictures/screen.png'],
    ['run example:deferred --adb', "On the attached Android device, with each pass's time"],
  ],
  async run(args) {
    const repeat = integer(args.number('repeat') ?? (args.has('adb') ? RUNS_ON_A_DEVICE : 0), '--repeat', 0);
    const report = reportOptions(args);
    const input = await frameOperand(args, EXAMPLE);
    const { name, notes } = input;
    const folder = await pictureFolder(args);
    return withGpu(args, { xr: true }, async (gpu) => {
      const options = { ...limitsOf(args), repeat, allowModelled: args.has('allow-modelled') };
      const [pages, shown] = [await pagesFor(args), [] as Picture[]];
      const take = (picture: Picture): void => {
        folder?.save(picture);
        if (!picture.mip && shown.length < MOST_ON_A_PAGE) shown.push(picture);
      };
      const result = await runAndShow(gpu, input, options, (folder ?? pages) && take);
      const html = pages?.planHtml(result, {
        ...report,
        device: gpu,
        title: `Run of ${name}`,
        notes,
        pictures: await pagePictures(shown),
      });
      return {
        json: { ...result, notes: [...notes, ...(result.notes ?? [])], ...(folder && { pictures: folder.saved }) },
        blocks: [
          ...runBlocks(result, report),
          { title: 'Notes on the capture', rows: notes.map((note) => [note]) },
          args.operands.length === 0 && `This was the bundled example, ${EXAMPLE}.`,
          folder && savedBlock(folder, result),
          result.reason && !args.has('device') && HEAP_TIP,
        ],
        files: { html },
        failed: !result.verified,
      };
    });
  },
};
