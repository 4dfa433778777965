// The objects and commands that a fault is about, and what a message calls them.
import { formatBytes } from '../base/words.js';

interface Named {
  /** Its debug name or label. */
  name?: string;
  /** A handle, or a position among its like. It is given only where there is no name, and may change with each frame. */
  number?: number | string;
}

export interface CommandSubject extends Named {
  kind: 'command';
  /** Such as `render pass` or `dispatch`. */
  title: string;
  /** The name of its render pass, framebuffer or pipeline, where it has a label too. */
  objectName?: string;
  commandBuffer?: string;
  /** Of a draw. */
  pass?: CommandSubject;
}

export interface QueueSubject {
  kind: 'queue';
  name?: string;
  position: number;
}

export type Subject =
  /** The label that the library gave to one of its own objects or commands. */
  | string
  | CommandSubject
  | (Named & { kind: 'image'; shape?: [format: string, width: number, height: number]; aspect?: 'depth' | 'stencil' })
  | (Named & { kind: 'buffer' | 'allocation'; bytes?: number })
  | QueueSubject;

export const quoted = (name: string): string => JSON.stringify(name);

function commandLabel({ title, name, number, objectName, commandBuffer, pass }: CommandSubject): string {
  if (name)
    return `the ${title} ${quoted(name)}${objectName ? ` (${quoted(objectName)})` : ''}${pass ? ` in ${commandLabel(pass)}` : ''}`;
  if (number === undefined) return `a ${title}`;
  return `${title} #${number} of its batch${commandBuffer ? `, in ${quoted(commandBuffer)},` : ''}`;
}

export function labelOf(subject: Subject): string {
  if (typeof subject === 'string') return subject;
  if (subject.kind === 'command') return commandLabel(subject);
  if (subject.kind === 'queue')
    return subject.name ? `the queue ${quoted(subject.name)}` : `queue #${subject.position}`;
  const { kind, name, number } = subject;
  const own = name ? quoted(name) : `${kind} #${number}`;
  if (subject.kind !== 'image') return subject.bytes === undefined ? own : `${own} (${formatBytes(subject.bytes)})`;
  const { aspect, shape } = subject;
  const detail = shape ? ` (${shape[0].replace('VK_FORMAT_', '')}, ${shape[1]}x${shape[2]})` : '';
  return `${aspect ? `the ${aspect} of ` : ''}${own}${detail}`;
}

/** Its bare name, for a key of a report. */
export function nameOf(subject: Subject | undefined): string | undefined {
  if (typeof subject !== 'object') return subject;
  if (subject.name || subject.kind === 'queue' || subject.number === undefined) return subject.name;
  return `${subject.kind === 'command' ? subject.title : subject.kind} #${subject.number}`;
}

/** Equal for two values that differ only in the numbers of unnamed subjects, such as `image #12` and `image #13`. */
export function identityOf(value: unknown): string {
  return JSON.stringify(value, (key, item) => (key === 'number' ? undefined : item));
}
