// RenderDoc's XML: a `chunk` for each call, whose elements are named for their types and hold the arguments.
import sax from 'sax';
import type { Follower, Handler } from '../../follower/follower.js';
import { type Fields, whole } from '../../follower/state/fields.js';
import { badCapture, cutOff, notACapture, notVulkan, pastLimit } from '../../follower/steps/errors.js';
import { type CallSize, checkCallSize } from './call-size.js';
import { argumentName, vulkanArguments } from './renderdoc-calls.js';
import type { Source } from './source.js';

const MAX_XML_DEPTH = 256;
const MAX_ATTRIBUTES = 1024;
const CHUNK_END = '</chunk>';
/** The longest text that is needed is a debug name. */
const MAX_TEXT_LENGTH = 1024;

/** `rdc` holds `header` and `chunks`, and those hold `driver` and each `chunk`. */
const CHUNK_DEPTH = 3;

const API_NAMES = new Map([
  ['OpenGLES', 'OpenGL ES'],
  ['D3D11', 'Direct3D 11'],
  ['D3D12', 'Direct3D 12'],
]);

type Container = Record<string, unknown> | unknown[];

/** Stands on the stack for a number or a string, which takes no values of its own. */
const NO_CHILDREN: Container = {};

/** A mask is wanted as its number, and any other enum by its name. */
function leafValue({ name, attributes: { typename = '', string } }: sax.Tag, text: string): unknown {
  if (name === 'string') return text;
  if (name === 'null' || name === 'buffer') return null;
  if (name === 'bool') return text.trim() === 'true';
  return name === 'enum' && string !== undefined && !typename.includes('Flag') ? string : Number(text);
}

export class RenderDocSource implements Source {
  readonly oneFrame = true;
  readonly mayBeCut = false;
  readonly #follower: Follower;
  /** With `strictEntities` it knows XML's five entities, and none that a document declares. */
  readonly #parser = sax.parser(true, { strictEntities: true } as sax.SAXOptions);
  #depth = 0;
  #chunks = 0;
  #closed = false;
  #text = '';
  #inDriver = false;
  /** The chunk that is being read, unless it is one that does not matter. */
  #chunk: { call: string; handler: Handler; line: number; size: CallSize } | undefined;
  /** Text in which no chunk has ended yet. Measuring it is many times quicker than parsing it. */
  #held = { pieces: [] as string[], tail: '', length: 0, values: 0, entries: 0, attributes: 0 };
  #containers: Container[] = [];
  #leaf: sax.Tag | undefined;

  constructor(follower: Follower) {
    this.#follower = follower;
    this.#parser.onopentag = (tag) => this.#open(tag as sax.Tag);
    this.#parser.onclosetag = () => this.#close();
    this.#parser.ontext = this.#parser.oncdata = (text) => {
      if ((this.#leaf || this.#inDriver) && this.#text.length < MAX_TEXT_LENGTH) this.#text += text;
    };
    this.#parser.onerror = ({ message }) => {
      // RenderDoc writes a control character in a name as a reference that XML forbids. It then stays as text.
      if (message.startsWith('Invalid character entity')) return void this.#parser.resume();
      const problem = message.split('\n')[0]?.replace(/\.$/, '');
      throw badCapture(`The XML is damaged (${problem}). Convert the capture again.`, this.#parser.line + 1);
    };
  }

  push(text: string): void {
    const held = this.#held;
    const ahead = held.tail + text;
    held.pieces.push(text);
    held.tail = ahead.slice(-CHUNK_END.length + 1);
    if (this.#depth === 0 || ahead.includes(CHUNK_END)) {
      this.#parseHeld();
      return;
    }
    held.length += text.length;
    for (let at = text.indexOf('<'); at >= 0; at = text.indexOf('<', at + 1)) if (text[at + 1] !== '/') held.values++;
    for (let at = text.indexOf('='); at >= 0; at = text.indexOf('=', at + 1)) held.attributes++;
    if (held.attributes > MAX_ATTRIBUTES * (held.values + 1))
      throw pastLimit('The number of attributes of an XML element', MAX_ATTRIBUTES);
    checkCallSize(held, 'xml', this.#chunk?.line ?? this.#parser.line + 1);
  }

  #parseHeld(): void {
    const { pieces, tail } = this.#held;
    this.#held = { pieces: [], tail, length: 0, values: 0, entries: 0, attributes: 0 };
    for (const piece of pieces) this.#parser.write(piece);
  }

  finish(): boolean {
    this.#parseHeld();
    if (!this.#closed) throw cutOff(`on line ${this.#parser.line + 1}, before the closing </rdc>`);
    return true;
  }

  #open(tag: sax.Tag): void {
    if (++this.#depth > MAX_XML_DEPTH) throw pastLimit('The nesting of the XML', `${MAX_XML_DEPTH} levels`);
    if (this.#chunk) {
      const { size, line } = this.#chunk;
      size.values++;
      if (Array.isArray(this.#containers.at(-1))) size.entries++;
      checkCallSize(size, 'xml', line);
      this.#openValue(tag);
    } else if (this.#depth === 1 && tag.name !== 'rdc') {
      throw notACapture('it is XML, and its root is not <rdc>');
    } else if (this.#depth === CHUNK_DEPTH) {
      [this.#inDriver, this.#text] = [tag.name === 'driver', ''];
      if (tag.name === 'chunk') this.#openChunk(tag.attributes);
    }
  }

  /** Old versions do not write a chunk's index, which is its position. */
  #openChunk({ name: call = '', chunkIndex }: sax.Tag['attributes']): void {
    this.#follower.call = chunkIndex === undefined ? this.#chunks : whole(chunkIndex);
    this.#chunks++;
    if (call.endsWith('Beginning of Capture')) this.#follower.beginCapture();
    const handler = this.#follower.handlerFor(call.endsWith('Initial Contents') ? 'initialContents' : call);
    if (!handler) return;
    this.#chunk = { call, handler, line: this.#parser.line + 1, size: { length: 0, values: 0, entries: 0 } };
    this.#containers = [{}];
  }

  #openValue(tag: sax.Tag): void {
    this.#text = '';
    this.#leaf = tag.name === 'struct' || tag.name === 'array' ? undefined : tag;
    const container = tag.name === 'array' ? [] : this.#leaf ? NO_CHILDREN : {};
    if (!this.#leaf) this.#put(tag.attributes.name ?? '', container);
    this.#containers.push(container);
  }

  /** The names of a mask's bits go beside its number, for the bits that tilekit does not know. */
  #putLeaf(tag: sax.Tag): void {
    const { name = '', string } = tag.attributes;
    const value = leafValue(tag, this.#text);
    this.#put(name, value);
    const inArray = Array.isArray(this.#containers.at(-1));
    if (tag.name === 'enum' && typeof value === 'number' && value !== 0 && !inArray) this.#put(`${name}Names`, string);
  }

  #put(name: string, value: unknown): void {
    const depth = this.#containers.length;
    const parent = this.#containers[depth - 1] as Container;
    if (Array.isArray(parent)) parent.push(value);
    else if (parent !== NO_CHILDREN && name !== '__proto__') parent[depth === 1 ? argumentName(name) : name] = value;
  }

  #close(): void {
    const depth = this.#depth--;
    if (this.#chunk) {
      const args = this.#containers.pop() as Fields;
      if (this.#leaf) this.#putLeaf(this.#leaf);
      this.#leaf = undefined;
      if (depth > CHUNK_DEPTH) return;
      const { call, handler } = this.#chunk;
      this.#chunk = undefined;
      handler(vulkanArguments(call, args));
    } else if (this.#inDriver) {
      this.#inDriver = false;
      const api = this.#text.trim().slice(0, 40);
      if (api !== 'Vulkan') throw notVulkan(API_NAMES.get(api) ?? api);
    }
    this.#closed ||= depth === 1;
  }
}
