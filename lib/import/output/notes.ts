// What an import tells its user: which frame it took, what it left out, and where it had to assume.
import type { Image, Resource } from '../../follower/steps/resources.js';
import type { PassStep } from '../../follower/steps/steps.js';
import type { Doubt } from '../../follower/steps/work.js';
import type { Frame } from '../../frame/frame.js';
import { type Agreement, agreementOf, type CapturedDriver } from '../../model/profiles/captured-driver.js';
import type { FoundFrame, Sign } from '../frames/frame-finder.js';
import type { Variety, Weight } from '../frames/frame-weights.js';
import { buffersWrittenBy } from '../frames/shader-uses.js';
import type { ExternalCause } from './external-causes.js';
import type { Externals } from './externals.js';
import type { ResourceTable } from './resource-table.js';

/** Passes and images go by their names in the frame. */
export type Note =
  | { kind: 'frame'; number: number; count: number; sign: Sign }
  | ({ kind: 'frames-differ'; number: number; count: number; weight: Weight } & Variety)
  | { kind: 'unjudged'; count: number }
  | { kind: 'doubt'; doubt: Doubt; passes: string[] }
  | { kind: 'guessed-external'; cause: ExternalCause; images: string[] }
  | { kind: 'substitute-format'; image: string; format: string; countedAs: string }
  | { kind: 'storage' }
  | ({ kind: 'driver-tiles'; deviceName: string } & Agreement)
  | { kind: 'left-out'; textures: number; buffers: number }
  | { kind: 'cut-off' };

/** Which frame this is, and how it compares with the others. */
export function frameNotes({ number, count, sign, weight, variety }: FoundFrame, { unjudgedFrames }: Frame): Note[] {
  const notes: Note[] = [{ kind: 'frame', number, count, sign }];
  if (variety) notes.push({ kind: 'frames-differ', number, count, weight, ...variety });
  if (unjudgedFrames) notes.push({ kind: 'unjudged', count: unjudgedFrames });
  return notes;
}

export function driverNote(driver: CapturedDriver): Note {
  return { kind: 'driver-tiles', deviceName: driver.deviceName, ...agreementOf(driver) };
}

export function noiseNotes(noise: Resource[]): Note[] {
  const textures = noise.filter(({ kind }) => kind === 'image').length;
  return noise.length > 0 ? [{ kind: 'left-out', textures, buffers: noise.length - textures }] : [];
}

export function storageNotes(steps: PassStep[]): Note[] {
  const hasStorage = steps.some(
    (step) =>
      step.kind !== 'transfer' &&
      step.work.some((work) => work.storageImages.size + buffersWrittenBy(step, work).length > 0),
  );
  return hasStorage ? [{ kind: 'storage' }] : [];
}

export function doubtNotes(names: Map<PassStep, string>): Note[] {
  const doubts = new Map<Doubt, Set<string>>();
  for (const [step, name] of names)
    for (const work of 'work' in step ? step.work : [])
      for (const doubt of work.doubts) doubts.set(doubt, (doubts.get(doubt) ?? new Set<string>()).add(name));
  return [...doubts].map(([doubt, passes]) => ({ kind: 'doubt', doubt, passes: [...passes] }));
}

export function imageNotes({ guesses }: Externals, table: ResourceTable): Note[] {
  const namesOf = (images: Image[]): string[] => images.flatMap((image) => table.nameIfUsed(image) ?? []);
  const notes: Note[] = [
    ...guesses.map(([cause, images]): Note => ({ kind: 'guessed-external', cause, images: namesOf(images) })),
    ...[...table.formats.substitutes].flatMap((each) =>
      namesOf([each]).map(
        (image): Note => ({
          kind: 'substitute-format',
          image,
          format: each.format,
          countedAs: table.formats.nameOf(each),
        }),
      ),
    ),
  ];
  return notes.filter((note) => !('images' in note) || note.images.length > 0);
}
