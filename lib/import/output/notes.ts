// What an import tells its user: which frame it took, what it left out, and where it had to assume.
import type { Image, Resource } from '../../follower/steps/resources.js';
import type { PassStep } from '../../follower/steps/steps.js';
import type { Doubt } from '../../follower/steps/work.js';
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
  | { kind: 'doubt'; doubt: Doubt; passes: string[] }
  | { kind: 'guessed-external'; cause: ExternalCause; images: string[] }
  | { kind: 'read-in-other-frames'; images: string[] }
  | { kind: 'substitute-format'; image: string; format: string; countedAs: string }
  | { kind: 'storage' }
  | { kind: 'left-out'; textures: number; buffers: number }
  | { kind: 'cut-off' };

/** Which frame this is, and how it compares with the others. */
export function frameNotes({ number, count, sign, weight, variety }: FoundFrame): Note[] {
  const which: Note = { kind: 'frame', number, count, sign };
  return variety ? [which, { kind: 'frames-differ', number, count, weight, ...variety }] : [which];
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

export function doubtNotes(doubts: Map<Doubt, Set<string>>): Note[] {
  return [...doubts].map(([doubt, passes]) => ({ kind: 'doubt', doubt, passes: [...passes] }));
}

export function imageNotes({ guesses, readInOtherFrames }: Externals, table: ResourceTable): Note[] {
  const namesOf = (images: Image[]): string[] => images.flatMap((image) => table.nameIfUsed(image) ?? []);
  const notes: Note[] = [
    ...guesses.map(([cause, images]): Note => ({ kind: 'guessed-external', cause, images: namesOf(images) })),
    { kind: 'read-in-other-frames', images: namesOf(readInOtherFrames) },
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
