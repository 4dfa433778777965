// A command's inputs, read on the computer, where their paths and their converters are.
import { randomBytes } from 'node:crypto';
import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findProfile } from '../../model/profiles/built-in.js';
import type { Arguments } from '../arguments.js';
import type { CommandRequest } from './request.js';

export class Inputs {
  readonly frames: CommandRequest['frames'] = [];
  readonly paths: CommandRequest['paths'] = [];
  readonly files = new Map<string, string>();
  /** The computer's paths, by their names on the device. */
  readonly #originals = new Map<string, string>();
  readonly #prefix = `file-${randomBytes(6).toString('hex')}-`;

  static async of(args: Arguments): Promise<Inputs> {
    const inputs = new Inputs();
    for (const operand of args.operands) await inputs.#addFrame(operand, args);
    for (const flag of args.naming('input')) {
      if (args.flags[flag]?.value === 'D') await inputs.#addProfile(flag, args.text(flag) as string);
      else await inputs.#addFrame(args.text(flag) as string, args);
    }
    return inputs;
  }

  /** The name that a path of the computer's has on the device. */
  rename(path: string): string {
    const name = `${this.#prefix}${this.#originals.size}`;
    this.#originals.set(name, path);
    return name;
  }

  /** Puts the computer's paths back into what the device has said. */
  restore(text: string): string {
    return text.replace(new RegExp(`(${this.#prefix}\\d+)(?:/(\\S+))?`, 'g'), (whole, name, inside) => {
      const path = this.#originals.get(name) ?? whole;
      return inside ? join(path, basename(inside)) : path;
    });
  }

  async #addProfile(flag: string, choice: string): Promise<void> {
    if (findProfile(choice)) return;
    // Any mistake is found here, before a device is sought.
    (await import('../../files/profile.js')).loadProfile(choice);
    this.paths.push([flag, this.#bring(choice)]);
  }

  async #addFrame(operand: string, args: Arguments): Promise<void> {
    const { readOpenFrame, shadersOf } = await import('../../files/frame.js');
    const input = (await import('../frame-input.js')).readOperand(operand, args, readOpenFrame);
    for (const shader of shadersOf(input.frame)) shader.move(this.#bring(shader.path));
    this.frames.push([operand, input]);
  }

  /** A file that is missing is left for the command to miss, since only `run` reads shaders. */
  #bring(path: string): string {
    const earlier = [...this.#originals].find(([, original]) => original === path)?.[0];
    const name = earlier ?? this.rename(path);
    try {
      if (statSync(path).isFile()) this.files.set(name, path);
    } catch {}
    return name;
  }
}
