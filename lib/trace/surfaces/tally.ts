/** The share of values at each end that the spread leaves out, so that one hitch does not hide every change. */
const OUTLIERS = 0.1;

/** Times are kept to a microsecond, so a count for each one stays small however long the trace is. */
export class Tally {
  readonly #counts = new Map<number, number>();
  total = 0;

  add(value: number): void {
    const thousandths = Math.round(value * 1000);
    this.#counts.set(thousandths, (this.#counts.get(thousandths) ?? 0) + 1);
    this.total++;
  }

  /** 0 for no values. */
  median(): number {
    const middle = (this.total - 1) / 2;
    const [low = 0, high = 0] = this.#at(Math.floor(middle), Math.ceil(middle));
    return (low + high) / 2000;
  }

  /** From the tenth percentile to the ninetieth, which for under ten values is their range. Null for under two. */
  spread(): number | null {
    const [low = 0, high = 0] = this.#ends();
    return this.total < 2 ? null : (high - low) / 1000;
  }

  /** The nearest value that lies within the spread. */
  within(value: number): number {
    const [low = 0, high = 0] = this.#ends();
    return this.total < 2 ? value : Math.min(Math.max(value, low / 1000), high / 1000);
  }

  /** The upper end of the spread. */
  high(): number | null {
    return this.total < 2 ? null : (this.#ends()[1] ?? 0) / 1000;
  }

  #ends(): (number | undefined)[] {
    const margin = Math.floor(OUTLIERS * this.total);
    return this.#at(margin, this.total - 1 - margin);
  }

  #at(...ranks: number[]): (number | undefined)[] {
    const sorted = [...this.#counts].sort(([a], [b]) => a - b);
    return ranks.map((rank) => {
      let passed = 0;
      return sorted.find(([, count]) => {
        passed += count;
        return passed > rank;
      })?.[0];
    });
  }
}
