import { printable } from './terminal.js';

const WIDTH = 20;

/** On a terminal the bar redraws in place. A log gets a line at each quarter. */
export class ProgressBar {
  #drawn: string | undefined;
  #isOpen = false;

  /** `share` runs from 0 to 1. A step that has none is one plain line. */
  show(step: string, share: number | undefined): void {
    const { isTTY } = process.stderr;
    const stage = `${step} ${Math.floor((share ?? 1) * (isTTY ? 100 : 4))}`;
    if (stage === this.#drawn) return;
    if (!this.#drawn?.startsWith(step)) this.end();
    this.#drawn = stage;
    const bar = share === undefined ? '' : `[${'#'.repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, '.')}] `;
    this.#isOpen = isTTY && (share ?? 1) < 1;
    process.stderr.write(`${isTTY ? '\r' : ''}${bar}${printable(step)}${this.#isOpen ? '' : '\n'}`);
  }

  /** Ends the line of a bar that did not fill. */
  end(): void {
    if (this.#isOpen) process.stderr.write('\n');
    this.#isOpen = false;
  }
}
