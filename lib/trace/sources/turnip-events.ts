// The events of Mesa's u_trace, as MESA_GPU_TRACES=print, print_csv and print_json write them. The last is read by
// its keys, and not parsed: it lacks its end if the app was killed, and the driver at times leaves out a comma.

export interface TurnipEvent {
  name: string;
  ns: number;
  /** It changes with each present. */
  frame: number;
  line: number;
  /** A count of its parameters and their separators, which falls where they are cut off. */
  size(): number;
  param(key: string): string | undefined;
}

/** Newer versions indent the name, and put no colon after it. */
const PRINT = /\b(\d{16,20})\s+[+-]\d+:\s+(\w+)/;
const CSV = /^"?(\d+)"?[,;\t] ?"?\d+"?[,;\t] ?"?(\d+)"?[,;\t] ?"?([a-z]\w+)/;
const JSON_PAIR = /"(\w+)"\s*:\s*(?:"([^"]*)"|([\w.-]+))/g;

/** As the driver closes, one thread may write the frame's end between another's event and that event's parameters. */
const FRAME_MARK = /END OF FRAME (\d+)/;
const PARAMETERS = /^\s*\w+=/;

const MAX_KEYS = 64;

const PARAMETER_PATTERNS = new Map<string, RegExp>();

/** A value runs to the next parameter, since a reason may hold a comma. */
function printedParam(text: string, key: string): string | undefined {
  const pattern = PARAMETER_PATTERNS.get(key) ?? new RegExp(`\\b${key}=((?:[^,;"\\t]|, (?=[a-z]+[ ,]))*)`);
  PARAMETER_PATTERNS.set(key, pattern);
  return pattern.exec(text)?.[1]?.trim();
}

export class TurnipEvents {
  /** Whether any line was an event. */
  found = false;
  /** Whether a frame's number is above 0. An app that never presents, as under OpenXR, has only frame 0 in each run. */
  presents = false;
  readonly #onEvent: (event: TurnipEvent) => void;
  #frame = 0;
  /** The frame's number in the last row of CSV. */
  #column: string | undefined;
  /** The JSON event whose keys are being read. */
  #open: { keys: Map<string, string>; frame: number; line: number } | undefined;
  /** A printed event with no parameters, which may yet come on the next line. In CSV a frame's end is only a newline. */
  #bare: { text: string; line: number } | undefined;

  constructor(onEvent: (event: TurnipEvent) => void) {
    this.#onEvent = onEvent;
  }

  read(text: string, line: number): void {
    if (this.#bare && PARAMETERS.test(text)) {
      this.#readBare(text);
      return;
    }
    this.#readBare();
    if (this.#open || text.includes('"event"')) this.#readJson(text, line);
    else if (text.includes('start_') || text.includes('end_')) {
      if (text.includes('=')) this.#readPrinted(text, line);
      else this.#bare = { text, line };
    } else if (text.includes('END OF FRAME')) this.#mark(FRAME_MARK.exec(text)?.[1]);
  }

  finish(): void {
    this.#readBare();
    if (!this.#open) return;
    const { keys, frame, line } = this.#open;
    this.#open = undefined;
    if (!keys.has('time_ns')) return;
    this.#emit({
      name: keys.get('event') ?? '',
      ns: Number(keys.get('time_ns')),
      frame,
      line,
      size: () => keys.size,
      param: (key) => keys.get(key),
    });
  }

  #mark(number: string | undefined): void {
    this.#frame++;
    this.presents ||= Number(number) > 0;
  }

  #readBare(parameters: string = ''): void {
    const bare = this.#bare;
    this.#bare = undefined;
    if (bare) this.#readPrinted(bare.text.replace(FRAME_MARK, '') + parameters, bare.line);
  }

  #readPrinted(text: string, line: number): void {
    const row = CSV.exec(text);
    const [ns, name] = row?.slice(2) ?? PRINT.exec(text)?.slice(1) ?? [];
    if (row && row[1] !== this.#column) this.#mark(row[1]);
    this.#column = row?.[1] ?? this.#column;
    const size = (): number => text.split(/[=,]/).length;
    if (name)
      this.#emit({ name, ns: Number(ns), frame: this.#frame, line, size, param: (key) => printedParam(text, key) });
  }

  #readJson(text: string, line: number): void {
    for (const [, key = '', quoted, bare] of text.matchAll(JSON_PAIR)) {
      if (key === 'event') this.finish();
      if (key === 'event') this.#open = { keys: new Map(), frame: this.#frame, line };
      if (key === 'frame') this.#mark(bare);
      const keys = this.#open?.keys;
      if (keys && !keys.has(key) && keys.size < MAX_KEYS) keys.set(key, quoted ?? bare ?? '');
    }
  }

  #emit(event: TurnipEvent): void {
    this.found = true;
    this.#onEvent(event);
  }
}
