// The run of passes that a trace repeats. One kind of pass, the anchor, cuts the trace into runs, and the
// commonest run is the frame. So a cut-off end, a lost line or a pass that comes now and then does no harm.
import { groupBy, groupsOf } from '../../base/groups.js';
import { sum } from '../../base/numbers.js';
import { type KindOf, type Kinds, transfers } from '../surfaces/kinds.js';
import { best, commonest } from '../surfaces/ranking.js';
import { appMs, type Execution, weightOf } from '../surfaces/shape.js';

export interface Pattern {
  kindOf: KindOf;
  /** One frame, from an anchor on. */
  kinds: string[];
}

/** The share of lines that must agree with a period or a pattern. */
const AGREEMENT = 0.7;
/** The most times that one frame is taken to hold the anchor. */
const MAX_ANCHORS = 6;
/** The most anchors within which a shape or a slow one is taken to come round. */
const MAX_TRAIT_PERIOD = 3;
/** By how much lines alike must differ in time to be different passes: turn about, as a lone pair, or within a frame. */
const DIFFERENT_TIME = { regularly: 2, once: 3, inOneFrame: 1.5 };
/** A kind that comes with fewer than this share of the anchors is not in every frame, even a frame of two eyes. */
const OCCASIONAL = 0.4;
/** A kind is rare if it would make a frame longer than this, and the heaviest kind comes so many times as often. */
const RARE = { frameMs: 100, times: 16 };
/** Another anchor must explain so much more of the time, and so many are tried. */
const BETTER_ANCHOR = { share: 0.1, tried: 8 };
/** Marks that leave more than this share of the lines in one frame do not mark frames. */
const LARGEST_FRAME_SHARE = 0.75;

const timeOf = (lines: readonly Execution[]): number => sum(lines.map(weightOf));

/** The shortest step, up to `longest`, at which the tokens repeat; 1 where there is none. */
function periodOf(tokens: readonly unknown[], longest: number, seenTwice: boolean = false): number {
  const texts = tokens.map((token) => JSON.stringify(token));
  for (let period = 1; period <= longest && 2 * period <= texts.length + (seenTwice ? 0 : 1); period++) {
    const pairs = texts.slice(period);
    if (pairs.filter((text, index) => text === texts[index]).length >= AGREEMENT * pairs.length) return period;
  }
  return 1;
}

/** The lines of each kind that could come once a frame. One that bakes a map now and then is left out. */
function regularKinds(sample: readonly Execution[], kindOf: KindOf): [Execution, ...Execution[]][] {
  const groups = groupsOf(sample, kindOf);
  const heaviest = best(groups, timeOf)?.length ?? 0;
  const fewest = Math.min(timeOf(sample) / RARE.frameMs, heaviest / RARE.times);
  return groups.filter(({ length }) => length >= fewest);
}

/** The eye pass that takes the most time, or else the slowest pass of all. */
function chooseAnchor(sample: readonly Execution[], kinds: Kinds, kindOf: KindOf): Execution[] {
  const groups = regularKinds(sample, kindOf);
  // Without times, draws say which pass is the heaviest.
  const time = (lines: Execution[]): number =>
    sum(lines.map((line) => appMs(line) + Number.EPSILON * (line.draws ?? 1)));
  const eyes = groups.filter(([line]) => line && kinds.isEye(line) && !kinds.resumes(line));
  const heaviest = best(eyes, time) ?? best(groups, (lines) => time(lines) / lines.length) ?? [];
  // Where post-processing draws the heaviest kind many times a frame, a rarer eye pass among them marks the frames.
  const places = new Map(sample.map((line, index) => [line, index]));
  const placeOf = (line: Execution | undefined): number => places.get(line as Execution) ?? 0;
  const marksFrames = (lines: Execution[]): boolean => {
    const between = heaviest.filter(
      (line) => placeOf(line) > placeOf(lines[0]) && placeOf(line) < placeOf(lines.at(-1)),
    );
    const each = between.length / (lines.length - 1);
    return Number.isInteger(each) && each >= 2 && each <= MAX_ANCHORS && between.length > heaviest.length - 2 * each;
  };
  return eyes.find(marksFrames) ?? heaviest;
}

/** Tells the slow executions from the quick, where they are far apart. */
function slownessOf(lines: readonly Execution[], factor: number): KindOf {
  const times = lines.map(appMs).sort((a, b) => a - b);
  const margin = Math.floor(times.length / 10);
  const [quick = 0, slow = 0] = [times[margin], times.at(-1 - margin)];
  const limit = slow > factor * quick ? (quick + slow) / 2 : Infinity;
  return (line) => (appMs(line) > limit ? 'slow' : 'quick');
}

/** Tells executions by which of a few they have the shape of, or else, as under dynamic resolution, the nearest time. */
function nearestShapeOf(few: readonly Execution[]): KindOf {
  const nearness = (a: Execution, b: Execution): number =>
    a.shapeKey === b.shapeKey ? 1 : -Math.abs(appMs(a) - appMs(b));
  return (line) => best(few, (other) => nearness(line, other))?.shapeKey ?? '';
}

/** Splits the anchor's kind by shape and by time, where either comes round regularly. */
function refine(anchors: readonly Execution[], kindOf: KindOf): KindOf {
  const anchor = anchors[0] && kindOf(anchors[0]);
  const slowness = slownessOf(anchors, DIFFERENT_TIME.regularly);
  const shape = nearestShapeOf(anchors.slice(0, MAX_TRAIT_PERIOD));
  const isRegular = (trait: KindOf): boolean => periodOf(anchors.map(trait), MAX_TRAIT_PERIOD, trait === slowness) > 1;
  const traits = [shape, slowness].filter(isRegular);
  return (line) => {
    const kind = kindOf(line);
    return kind === anchor ? kind + traits.map((trait) => trait(line)).join() : kind;
  };
}

/** The kinds from each anchor up to the next. */
function runsOf(sequence: readonly string[], anchor: string): string[][] {
  const starts = sequence.flatMap((kind, index) => (kind === anchor ? [index] : []));
  return starts.slice(1).map((end, index) => sequence.slice(starts[index], end));
}

/** Each whole frame that the sequence holds, beginning at each anchor. */
function framesOf(sequence: readonly string[], anchor: string): string[][] {
  let runs = runsOf(sequence, anchor);
  let period = periodOf(runs, MAX_ANCHORS);
  // One run that is mostly the same is the frame, even if something joins it at regular times.
  if (commonest(runs).length > runs.length / 2 || period === 1) {
    const counts = groupBy(sequence, (kind) => kind);
    const usual = sequence.filter((kind) => (counts.get(kind)?.length ?? 0) >= OCCASIONAL * (runs.length - 1));
    runs = runsOf(usual, anchor);
    period = periodOf(runs, 2);
  }
  return runs.slice(period - 1).map((_, index) => runs.slice(index, index + period).flat());
}

/**
 * Each kind's position in the pattern, or undefined for a kind that it lacks. `previous` is the position of the line
 * before. A kind with several positions takes the next one, or after a gap the one that best fits what follows.
 */
export function align(
  sequence: readonly string[],
  pattern: readonly string[],
  previous?: number,
): (number | undefined)[] {
  const positions = groupBy([...pattern.keys()], (position) => pattern[position] as string);
  const known = sequence.filter((kind) => positions.has(kind));
  let last = previous;
  const aligned = known.map((kind, index) => {
    const fit = (position: number): number => {
      let length = 0;
      while (length < pattern.length && known[index + length] === pattern[(position + length) % pattern.length])
        length++;
      return length;
    };
    const next = last === undefined ? -1 : (last + 1) % pattern.length;
    last = pattern[next] === kind ? next : best(positions.get(kind) ?? [], fit);
    return last;
  });
  let taken = 0;
  return sequence.map((kind) => (positions.has(kind) ? aligned[taken++] : undefined));
}

/** Whether two or three anchors are unlike enough to be the parts of a single frame. */
function areDifferentPasses(anchors: readonly Execution[], adjacent: boolean, factor: number): boolean {
  const differ = (trait: (line: Execution) => unknown): boolean => new Set(anchors.map(trait)).size > 1;
  const handsOver = differ((line) => `${transfers(line, 'load', 'color')} ${transfers(line, 'store', 'depth')}`);
  const losesFoveation = differ(({ rendered = Infinity, shape }) => rendered < shape.bins);
  return (
    ((handsOver || losesFoveation) && !adjacent) ||
    (anchors.length === 2 && (differ(({ shapeKey }) => shapeKey) || differ(slownessOf(anchors, factor))))
  );
}

/** The share of the time that is in lines which follow the pattern in its order. */
function shareFollowing(sample: readonly Execution[], sequence: readonly string[], pattern: string[]): number {
  let last: number | undefined;
  const following = align(sequence, pattern).map((position, index) => {
    const follows = position !== undefined && (last === undefined || position === (last + 1) % pattern.length);
    last = position ?? last;
    return follows ? weightOf(sample[index] as Execution) : 0;
  });
  return sum(following) / timeOf(sample);
}

/**
 * Every copy of the frame. An anchor that is no eye pass may be one of several in a row, as shadow cascades are, and
 * then another anchor gives a frame that explains much more.
 */
function copiesOfFrame(sample: readonly Execution[], kindOf: KindOf, anchor: Execution, isEye: boolean): string[][] {
  const sequence = sample.map(kindOf);
  const copiesBy = (line: Execution): string[][] => commonest(framesOf(sequence, kindOf(line)));
  const share = ([pattern = []]: string[][]): number => shareFollowing(sample, sequence, pattern);
  const copies = copiesBy(anchor);
  const wanted = share(copies) + BETTER_ANCHOR.share;
  if (isEye || wanted > 1) return copies;
  const others = regularKinds(sample, kindOf)
    .sort((a, b) => timeOf(b) - timeOf(a))
    .slice(0, BETTER_ANCHOR.tried)
    .map(([line]) => copiesBy(line))
    .filter((other) => other.length > 1 && share(other) >= wanted);
  return best(others, share) ?? copies;
}

/** Undefined where nothing repeats, as in a paste of one frame. */
export function findPattern(sample: readonly Execution[], kinds: Kinds): Pattern | undefined {
  const kindOf = refine(chooseAnchor(sample, kinds, kinds.of), kinds.of);
  const anchors = chooseAnchor(sample, kinds, kindOf);
  const sequence = sample.map(kindOf);
  const copies = anchors[0] ? copiesOfFrame(sample, kindOf, anchors[0], kinds.isEye(anchors[0])) : [];
  const [pattern] = copies;
  if (!pattern) return undefined;
  if (copies.length > 2) return { kindOf, kinds: pattern };
  // With so few frames, nearly every line must follow the pattern.
  const positions = align(sequence, pattern).filter((position) => position !== undefined);
  const inOrder = positions.filter(
    (at, index) => index === 0 || at === ((positions[index - 1] ?? 0) + 1) % pattern.length,
  );
  // A paste of a pass, others, and that pass again is safer taken as one frame, where each may load the other's work.
  const mayResume = sample.length === pattern.length + 1 && anchors.every((line) => transfers(line, 'load', 'color'));
  const adjacent = pattern.length === 1;
  const isOneFrame =
    anchors.length <= 3 &&
    copies.length === 1 &&
    ((mayResume && !adjacent) || areDifferentPasses(anchors, adjacent, DIFFERENT_TIME.once));
  return inOrder.length >= AGREEMENT * sample.length && !isOneFrame ? { kindOf, kinds: pattern } : undefined;
}

/** The frame, where the driver marks its frames: of the lengths that recur, one of that in which the GPU worked longest. */
export function markedPattern(sample: readonly Execution[], kinds: Kinds): Pattern | undefined {
  const frames = groupsOf(sample, ({ frame }) => `${frame}`);
  // An app may present its loading screen, and nothing once it is in OpenXR.
  if (frames.some(({ length }) => length > LARGEST_FRAME_SHARE * sample.length)) return undefined;
  const byLength = groupsOf(frames, ({ length }) => `${length}`);
  const recurring = byLength.filter(({ length }) => length > 1);
  const usual = best(recurring.length > 0 ? recurring : byLength, (like) => timeOf(like.flat())) ?? [];
  return { kindOf: kinds.of, kinds: commonest(usual.map((frame) => frame.map(kinds.of)).reverse())[0] ?? [] };
}

/** Positions for a paste of one frame. Eye passes alike and in a row share one: they are two eyes, or two frames. */
export function positionsInOneFrame(sample: readonly Execution[], kinds: Kinds): number[] {
  let position = -1;
  return sample.map((line, index) => {
    const before = sample[index - 1];
    const isRepeat =
      before &&
      kinds.isEye(line) &&
      kinds.of(before) === kinds.of(line) &&
      !areDifferentPasses([before, line], false, DIFFERENT_TIME.inOneFrame);
    return isRepeat && !kinds.resumes(line) ? position : ++position;
  });
}
