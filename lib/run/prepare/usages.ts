import type { FrameGraph, UsedResource } from '../../frame/graph.js';

/** What filling, reading back, and substitutes for a copy or a pass need of a resource, beyond the frame's own uses. */
export function addUsages({ passes }: FrameGraph, images: UsedResource[]): void {
  const add = (resource: UsedResource, role: 'read' | 'written'): void => {
    const { spec, description } = resource;
    if (spec.kind === 'image' && spec.format.block && role === 'written') return;
    const drawn = spec.kind === 'image' && spec.format.depth ? 'depth' : 'color';
    const usage = spec.kind === 'buffer' ? 'storage' : role === 'read' ? 'sampled' : drawn;
    resource.description = { ...description, usage: [...new Set([...(description.usage ?? []), usage])] };
  };
  for (const { copy, clear, subpasses, attachments } of passes) {
    if (subpasses.some(({ samples }) => samples)) for (const { part } of attachments) add(part.resource, 'read');
    if (copy) add(copy.from.resource, 'read');
    for (const part of [copy?.to, clear?.target, ...subpasses.flatMap(({ input }) => input)])
      if (part) add(part.resource, 'written');
  }
  for (const image of images.filter(({ external, spec }) => external && spec.kind === 'image' && spec.samples > 1)) {
    add(image, 'read');
    add(image, 'written');
  }
}
