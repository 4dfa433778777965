// How the draws of a pass are recorded in an earlier one, in the terms of that one: a render pass object can take a
// further subpass, and dynamic rendering cannot.
import type { UsedPart, UsedPass, UsedSubpass } from '../../frame/graph.js';
import { samePart } from '../../frame/parts.js';
import { type Pass, resolvesAny } from '../../model/description/pass.js';
import { type FrameView, writing } from '../frame-view.js';
import type { Change } from '../words/changes.js';
import type { Doubt } from '../words/doubts.js';

const slotsOf = ({ color, depth }: UsedSubpass): UsedPart[] => (depth ? [...color, depth] : color);

/** Whether the draws of `later` would do the same in `earlier`, where a shader's outputs go by their slots. */
function drawAlike(earlier: UsedSubpass, later: UsedSubpass): boolean {
  const [own, theirs] = [slotsOf(earlier), slotsOf(later)];
  const same = own.length === theirs.length && own.every((part, slot) => samePart(part, theirs[slot] as UsedPart));
  const readsOwn = earlier.input.some((input) => own.some((part) => samePart(part, input)));
  return same && !readsOwn && later.input.length === 0 && !later.shaderResolve;
}

export function resolvesOf({ subpasses }: UsedPass): [source: UsedPart, target: UsedPart][] {
  return subpasses.flatMap(({ color, resolve, depth, depthResolve }) =>
    [...color.map((source, slot) => [source, resolve[slot]]), [depth, depthResolve]].filter(
      (pair): pair is [UsedPart, UsedPart] => pair.every(Boolean),
    ),
  );
}

/** A target whose result is still stored, and that would get what `later` draws too, were it resolved only at the end. */
function resolvedTooLate(view: FrameView, members: number[], later: UsedPass): UsedPart | undefined {
  const [drawn, again] = [later.subpasses.flatMap(slotsOf), resolvesOf(later)];
  const isAgain = (source: UsedPart, target: UsedPart): boolean =>
    again.some(([from, to]) => samePart(from, source) && samePart(to, target));
  return members.flatMap((position) => {
    const stored = view.attachmentsOf(position).filter((access) => writing(access).length > 0);
    return resolvesOf(view.at(position))
      .filter(([source, target]) => drawn.some((part) => samePart(part, source)) && !isAgain(source, target))
      .flatMap(([, target]) => (stored.some(({ part }) => samePart(part, target)) ? target : []));
  })[0];
}

/** Dynamic rendering attaches depth and stencil apart, and a pipeline is made for those that it attaches. */
function attachBoth(view: FrameView, passes: number[]): Change | false {
  const lacks = (position: number, aspect: string): boolean | undefined =>
    view
      .attachmentsOf(position)
      .flatMap((access) => access.flows.filter((flow) => flow.aspect === aspect))
      .map(({ access }) => {
        const { load, store, stencilLoad = load, stencilStore = store } = view.stated(access);
        return (aspect === 'depth' ? [load, store] : [stencilLoad, stencilStore]).every((op) => op === 'none');
      })[0];
  const lacking = passes.filter((position) =>
    ['depth', 'stencil'].some(
      (aspect) => lacks(position, aspect) && passes.some((other) => lacks(other, aspect) === false),
    ),
  );
  return lacking.length > 0 && { kind: 'attach-both', passes: view.names(lacking) };
}

export function joinDraws(
  view: FrameView,
  members: number[],
  second: number,
  needsSubpass: boolean,
): { changes: (Change | false)[]; doubt: Doubt | false } {
  const [leader, a, b] = [members[0], members.at(-1), second].map((position) => view.at(position as number)) as [
    UsedPass,
    UsedPass,
    UsedPass,
  ];
  const names = { pass: b.name, to: a.name };
  const areAlike = (host: UsedPass): boolean =>
    b.subpasses.every((subpass) => drawAlike(host.subpasses.at(-1) as UsedSubpass, subpass));
  const append: (Change | false)[] = [
    { kind: 'append-draws', ...names },
    resolvesAny(b.render as Pass) && { kind: 'resolve-as', pass: b.name },
  ];
  if (!leader.dynamicRendering) {
    const fits = !needsSubpass && !resolvesAny(a.render as Pass) && areAlike(a);
    const skipsSome = members.length > 1 || a.subpasses.length > 1;
    const subpass: (Change | false)[] = [{ kind: 'append-subpass', ...names }, skipsSome && { kind: 'preserve' }];
    return { changes: [...(fits ? append : subpass), { kind: 'remake-pipelines' }], doubt: false };
  }
  const reader = [...members, second].map((position) => view.at(position)).find(({ localReads }) => localReads);
  const late = resolvedTooLate(view, members, b);
  const isObject =
    b.subpasses.length > 1 ||
    b.subpasses.some(({ input }) => input.length > 0) ||
    b.effects.some(({ command }) => !command);
  return {
    changes: [
      ...append,
      !(areAlike(leader) && b.dynamicRendering) && { kind: 'adapt-pipelines', pass: leader.name },
      attachBoth(view, [...members, second]),
    ],
    doubt:
      (isObject && { kind: 'mixed-dialects', ...names }) ||
      (reader !== undefined && { kind: 'local-reads', pass: reader.name }) ||
      (late !== undefined && { kind: 'resolved-between', resource: late.name }),
  };
}
