// Writes a run's pictures into a folder, as PNG files named after their resources.
import { join } from 'node:path';
import { makeFolder } from '../files/outputs.js';
import type { Picture } from '../run/pixels/pictures.js';
import type { Arguments } from './arguments.js';
import { outputsOf } from './outputs.js';
import { pngOf } from './png.js';

export interface SavedPicture extends Pick<Picture, 'resource' | 'layer' | 'mip'> {
  path: string;
}

/** Even at 3 bytes a character, this leaves room in the 255 bytes that file systems allow. */
const MAX_NAME_LENGTH = 60;
const WINDOWS_DEVICES = /^(con|prn|aux|nul|com\d|lpt\d)$/i;

/** A name from a frame, with nothing left in it that a path, a shell or a terminal would act on. */
function safeName(name: string): string {
  const safe = name
    .replace(/[^\w\u00c0-\u1fff\u3040-\ud7ff-]+/g, '_')
    .replace(/^-/, '_')
    .slice(0, MAX_NAME_LENGTH);
  return safe === '' || WINDOWS_DEVICES.test(safe) ? `_${safe}` : safe;
}

export class PictureFolder {
  readonly saved: SavedPicture[] = [];
  readonly #folder: string;
  readonly #args: Arguments;
  /** In lower case, since many file systems ignore it. */
  readonly #taken = new Set<string>();

  constructor(folder: string, args: Arguments) {
    this.#folder = folder;
    this.#args = args;
    makeFolder(folder);
  }

  save(picture: Picture): void {
    const { resource, layer, mip } = picture;
    const stem = `${safeName(resource)}${layer === undefined ? '' : `-layer${layer}`}${mip === undefined ? '' : `-mip${mip}`}`;
    let name = stem;
    for (let count = 2; this.#taken.has(name.toLowerCase()); count++) name = `${stem}-${count}`;
    this.#taken.add(name.toLowerCase());
    const path = join(this.#folder, `${name}.png`);
    outputsOf(this.#args).open(path).write(pngOf(picture));
    this.saved.push({ resource, layer, mip, path });
  }
}
