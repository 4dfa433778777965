// Which pass and image of the chosen frame each one of another frame is, as far as an engine's code goes.
import { groupBy } from '../../base/groups.js';
import { type Image, likenessOf } from '../../follower/steps/resources.js';
import type { PassStep } from '../../follower/steps/steps.js';
import { withoutNumbers } from '../frames/outline.js';
import type { Shape } from '../frames/shapes.js';
import { targetsOf } from '../frames/targets.js';

/** What two passes must share to be one. A clue that cannot tell gives undefined. */
type Clue = (step: PassStep) => string | undefined;

const imagesOf = (step: PassStep): Image[] =>
  targetsOf(step).flatMap((target) => (target.kind === 'part' ? target.image : []));
const labelOf = ({ label = '', objectName = '' }: PassStep): string => `${label}\n${objectName}`;
const isLabelled = ({ label, objectName }: PassStep): boolean => Boolean(label ?? objectName);

function opsOf(step: PassStep): string {
  return step.kind === 'render'
    ? `${step.attachments.map(({ ops }) => ops.map(({ load, store }) => load + store))}`
    : '';
}

const drawsOf = (step: PassStep): string =>
  'work' in step ? `${step.work.map(({ draws }) => Math.min(draws, 2))}` : '';

const pipelinesOf = (step: PassStep): string => ('work' in step ? `${step.work.map(({ pipeline }) => pipeline)}` : '');

/** A number for each image, which those share that have stood in each other's place, as a swapchain's do. */
function familiesIn(shapes: Shape[]): (image: Image) => number {
  const families = new Map<Image, { number: number; members: Image[] }>();
  const of = (image: Image): { number: number; members: Image[] } =>
    families.get(image) ?? (families.set(image, { number: families.size, members: [image] }).get(image) as never);
  for (const [first, players] of shapes.flatMap(({ roles }) => [...roles])) {
    for (const player of players) {
      const [small, large] = [of(first), of(player)].sort((a, b) => a.members.length - b.members.length);
      if (!small || !large || small === large) continue;
      for (const member of small.members) families.set(member, large);
      for (const member of small.members) large.members.push(member);
    }
  }
  return (image) => of(image).number;
}

export class Counterparts {
  readonly #familyOf: (image: Image) => number;
  readonly #families: Set<number>;
  readonly #byAttachment: Map<string, { step: PassStep }[]>;
  /** The surest first. Several passes of a frame are the same pass only by a clue that may `repeat` for them. */
  readonly #clues: { keyOf: Clue; repeat: (step: PassStep) => boolean; own: Map<string | undefined, PassStep[]> }[];

  /** Takes the passes of the chosen frame. */
  constructor(own: PassStep[], shapes: Shape[]) {
    const familyOf = familiesIn(shapes);
    this.#familyOf = familyOf;
    this.#families = new Set(own.flatMap(imagesOf).map(familyOf));
    const mine = new Set(own);
    const labels = groupBy(own, labelOf);
    const label = (step: PassStep): string => withoutNumbers(labelOf(step));
    const places = (step: PassStep): string[] => this.#placesOf(step);
    this.#byAttachment = groupBy(
      own.flatMap((step) => (step.kind === 'render' ? places(step).map((place) => ({ place, step })) : [])),
      ({ place }) => place,
    );
    // Without a label, a pass on other images of the chosen frame is another pass.
    const mayBeCopy = (step: PassStep): boolean =>
      mine.has(step) || isLabelled(step) || imagesOf(step).some((image) => !this.#families.has(familyOf(image)));
    const alike = (step: PassStep, describe: (image: Image) => string, more: string = ''): string | undefined =>
      mayBeCopy(step)
        ? `${label(step)} ${imagesOf(step).map((image) => describe(image) + withoutNumbers(image.name))} ${more}`
        : undefined;
    const [always, never] = [(): boolean => true, (): boolean => false];
    const clues: [Clue, (step: PassStep) => boolean][] = [
      [(step) => `${labelOf(step)} ${places(step)} ${opsOf(step)} ${drawsOf(step)} ${pipelinesOf(step)}`, always],
      [(step) => `${labelOf(step)} ${places(step)} ${opsOf(step)} ${drawsOf(step)}`, always],
      [(step) => `${labelOf(step)} ${places(step)} ${opsOf(step)}`, always],
      [(step) => `${labelOf(step)} ${places(step)}`, isLabelled],
      [(step) => (isLabelled(step) && labels.get(labelOf(step))?.length === 1 ? labelOf(step) : undefined), never],
      [(step) => `${label(step)} ${places(step)} ${opsOf(step)}`, always],
      [(step) => `${label(step)} ${places(step)[0]}`, isLabelled],
      [(step) => alike(step, likenessOf, opsOf(step) + drawsOf(step)), never],
      [(step) => alike(step, likenessOf), never],
      [(step) => alike(step, ({ format }) => format, opsOf(step)), never],
      [
        (step) => (isLabelled(step) ? `${labelOf(step)} ${imagesOf(step).map(({ format }) => format)}` : undefined),
        always,
      ],
    ];
    this.#clues = clues.map(([clue, repeat]) => {
      const keyOf: Clue = (step) => {
        const key = clue(step);
        return key && `${step.kind === 'transfer' ? step.op : step.kind} ${key}`;
      };
      return { keyOf, repeat, own: groupBy(own, keyOf) };
    });
  }

  #placesOf(step: PassStep): string[] {
    return targetsOf(step).map((to) =>
      to.kind === 'part' ? `${this.#familyOf(to.image)} ${to.region.mip} ${to.region.layer}` : 'buffer',
    );
  }

  /** Like passes are paired in their order, and any that are left over go round once more. */
  passes(steps: PassStep[]): Map<PassStep, PassStep> {
    const found = new Map<PassStep, PassStep>();
    const taken = new Set<PassStep>();
    for (const again of [false, true]) {
      for (const { keyOf, repeat, own } of this.#clues) {
        const left = steps.filter((step) => !found.has(step) && (!again || repeat(step)));
        for (const [key, group] of groupBy(left, keyOf)) {
          const all = (key !== undefined && own.get(key)) || [];
          const free = all.filter((step) => !taken.has(step));
          for (const [index, step] of group.entries()) {
            const match = again ? all[index % all.length] : free[index];
            if (match) taken.add(found.set(step, match).get(step) as PassStep);
          }
        }
      }
    }
    // A pass that has an attachment in the place of one of the chosen frame's may well be the same code, with its ops.
    const paired = groupBy(found.keys(), (step) => found.get(step));
    for (const step of steps.filter((each) => each.kind === 'render' && !found.has(each))) {
      const [own] = this.#placesOf(step).flatMap((place) => {
        const isFree = (each: PassStep): boolean =>
          !paired.get(each)?.some((other) => this.#placesOf(other).includes(place));
        return (place !== 'buffer' && this.#byAttachment.get(place)?.find((each) => isFree(each.step))?.step) || [];
      });
      if (!own) continue;
      paired.set(own, [step, ...(paired.get(own) ?? [])]);
      found.set(step, own);
    }
    return found;
  }

  /** For the images of the paired passes, those that the chosen frame has in their places. No two have the same. */
  images(passes: Map<PassStep, PassStep>): Map<Image, Image> {
    const found = new Map<Image, Image>();
    const taken = new Set<Image>();
    const isKin = (image: Image, own: Image): boolean => this.#familyOf(image) === this.#familyOf(own);
    const isCopy = (image: Image, own: Image): boolean =>
      !this.#families.has(this.#familyOf(image)) && image.format === own.format && image.samples === own.samples;
    for (const fits of [isKin, isCopy]) {
      for (const [step, ownStep] of passes) {
        for (const image of imagesOf(step)) {
          const own = !found.has(image) && imagesOf(ownStep).find((each) => !taken.has(each) && fits(image, each));
          if (own) taken.add(found.set(image, own).get(image) as Image);
        }
      }
    }
    return found;
  }
}
