import { breakLine, printable, terminalWidth } from './terminal.js';

const WIDTH = 20;
const ERASE_LINE = '\r\x1b[K';

/** On a terminal, one line that is redrawn and at last erased. A log gets a line at each quarter. */
export class Progress {
  #drawn: string | undefined;

  /** `share` runs from 0 to 1. A step that has none gets no bar. */
  show(step: string, share?: number): void {
    const { stderr } = process;
    const stage = `${step} ${Math.floor((share ?? 1) * (stderr.isTTY ? WIDTH : 4))}`;
    if (stage === this.#drawn) return;
    this.#drawn = stage;
    const bar = share === undefined ? '' : `[${'#'.repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, '.')}] `;
    const line = bar + printable(step);
    // What has spilled onto a second line cannot be erased.
    stderr.write(stderr.isTTY ? ERASE_LINE + breakLine(line, terminalWidth(stderr))[0] : `${line}\n`);
  }

  /** Makes way for other output. */
  erase(): void {
    if (!process.stderr.isTTY || this.#drawn === undefined) return;
    process.stderr.write(ERASE_LINE);
    this.#drawn = undefined;
  }
}
