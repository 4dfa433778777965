// Names the resources of a frame, and the parts of them that its passes use.

import { needlessBits } from '../../follower/calls/image-needs.js';
import { type Buffer, type Image, type ImageRegion, levelsOf, type Resource } from '../../follower/steps/resources.js';
import type { Frame, FrameBuffer, FrameImage, FramePart } from '../../frame/frame.js';
import { lengthOf, overlaps, type Region, type Span } from '../../model/description/region.js';
import { aliasesAmong, MAX_ALIASES } from '../frames/aliases.js';
import { EXTERNAL_BECAUSE, type ExternalCause } from './external-causes.js';
import type { Formats } from './formats.js';
import { UniqueNames } from './unique-names.js';

function rangeKeys(key: 'mip' | 'layer', span: Span, total: number): Partial<FramePart> {
  if (lengthOf(span) === total) return {};
  return { [key]: span[0], ...(lengthOf(span) > 1 && { [`${key}s`]: lengthOf(span) }) };
}

function rangeWords(key: string, span: Span, total: number): string {
  if (lengthOf(span) === total) return '';
  return lengthOf(span) > 1 ? ` ${key}s ${span[0]}-${span[1] - 1}` : ` ${key} ${span[0]}`;
}

function bufferKeys({ bytes }: Buffer): FrameBuffer {
  return { bytes, external: true, externalBecause: 'the host can read a buffer unseen' };
}

function bitKeys(image: Image): Partial<FrameImage> {
  const needless = needlessBits(image);
  const needed = image.optional.filter((bit) => !needless.includes(bit));
  return {
    ...(needless.length > 0 && { needlessBits: needless.map(({ name }) => name) }),
    ...(needed.length > 0 && { neededBits: needed.map(({ name }) => name) }),
  };
}

export class ResourceTable {
  readonly formats: Formats;
  readonly #externals: Map<Image, ExternalCause>;
  readonly #mayBeReadLater: Set<Image>;
  readonly #nameOf: (resource: Resource, title: string) => string;
  readonly #neverInTiles = new Set<Image>();
  readonly #unique = new UniqueNames();
  readonly #entries = new Map<Resource, { name: string; parts: Map<string, [string, FramePart]> }>();
  readonly #written = new Map<Image, Region[]>();

  /** `nameOf` may give a resource another name than its title. */
  constructor(
    formats: Formats,
    externals: Map<Image, ExternalCause>,
    mayBeReadLater: Set<Image>,
    nameOf: (resource: Resource, title: string) => string = (_, title) => title,
  ) {
    this.#nameOf = nameOf;
    this.formats = formats;
    this.#externals = new Map(externals);
    this.#mayBeReadLater = mayBeReadLater;
  }

  /** Absent for one that no pass names. */
  nameIfUsed(resource: Resource | undefined): string | undefined {
    return resource && this.#entries.get(resource)?.name;
  }

  name(place: ImageRegion | Buffer): string {
    const resource = place.kind === 'part' ? place.image : place;
    const entry = this.#entries.get(resource) ?? {
      name: this.#unique.take(this.#nameOf(resource, this.#title(resource))),
      parts: new Map(),
    };
    this.#entries.set(resource, entry);
    if (place.kind === 'buffer') return entry.name;
    const { image, region } = place;
    const words = rangeWords('mip', region.mip, image.mips) + rangeWords('layer', region.layer, image.layers);
    if (words === '') return entry.name;
    const named = entry.parts.get(words) ?? [
      this.#unique.take(entry.name + words),
      {
        of: entry.name,
        ...rangeKeys('mip', region.mip, image.mips),
        ...rangeKeys('layer', region.layer, image.layers),
      },
    ];
    entry.parts.set(words, named);
    return named[0];
  }

  /** A frame may read only what it has written or what is external, even where that was just discarded. */
  read(place: ImageRegion | Buffer): string {
    if (place.kind === 'buffer' || this.#externals.has(place.image)) return this.name(place);
    if (!this.#written.get(place.image)?.some((region) => overlaps(region, levelsOf(place))))
      this.#externals.set(place.image, 'readFirst');
    return this.name(place);
  }

  write(place: ImageRegion | Buffer): string {
    if (place.kind === 'part' && !this.#written.get(place.image)?.push(levelsOf(place)))
      this.#written.set(place.image, [levelsOf(place)]);
    return this.name(place);
  }

  /** For a density or shading-rate map, whose usage keeps it out of tile memory in a way that a frame cannot see. */
  keepOutOfTiles(image: Image): void {
    this.#neverInTiles.add(image);
  }

  /** Each image is followed by its parts. */
  resources(): Frame['resources'] {
    const aliases = aliasesAmong([...this.#entries.keys()]);
    return Object.fromEntries(
      [...this.#entries].flatMap(([resource, { name, parts }]): [string, Frame['resources'][string]][] => [
        [
          name,
          {
            ...(resource.kind === 'image' ? this.#describe(resource) : bufferKeys(resource)),
            ...this.#memoryKeys(resource, aliases.get(resource) ?? []),
          },
        ],
        ...parts.values(),
      ]),
    );
  }

  #title(resource: Resource): string {
    if (resource.kind === 'buffer') return resource.name ?? 'buffer';
    const { name, viewName, sharedWith, renderable, samples, width, height } = resource;
    if (name ?? viewName) return (name ?? viewName) as string;
    if (sharedWith === 'swapchain') return 'swapchain';
    if (sharedWith === 'runtime') return 'runtime image';
    const role = this.formats.of(resource).depth ? 'depth' : renderable ? 'color' : 'texture';
    const title = `${samples > 1 ? 'msaa ' : ''}${role} ${width}x${height}`;
    return this.#unique.has(title) ? `${title} ${this.formats.nameOf(resource)}` : title;
  }

  #describe(image: Image): FrameImage {
    const { width, height, samples, layers, mips } = image;
    const cause = this.#externals.get(image);
    return {
      size: [width, height],
      format: this.formats.nameOf(image),
      ...(samples > 1 && { samples }),
      ...(layers > 1 && { layers }),
      ...(mips > 1 && { mips }),
      ...(cause && { external: true, externalBecause: EXTERNAL_BECAUSE[cause] }),
      ...(cause === 'swapchain' && { presented: true }),
      ...(!cause && bitKeys(image)),
      ...(!cause && this.#neverInTiles.has(image) && { place: 'never' }),
      ...(!cause && this.#mayBeReadLater.has(image) && { mayBeReadLater: true }),
    };
  }

  #memoryKeys(resource: Resource, aliases: Resource[]): Partial<FrameImage & FrameBuffer> {
    const { placement, handle } = resource;
    const unmodelled = [
      ...(resource.kind === 'image' ? resource.unmodelled : []),
      ...(aliases.length >= MAX_ALIASES ? [`memory that ${MAX_ALIASES} or more resources share`] : []),
    ];
    return {
      ...(aliases.length > 0 && { aliases: aliases.map((other) => this.nameIfUsed(other) as string) }),
      ...(placement?.memory.tile && { inTileMemory: true }),
      ...(unmodelled.length > 0 && { unmodelled }),
      ...(handle !== undefined && { handle }),
    };
  }
}
