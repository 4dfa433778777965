// The format that a frame file gives each image of a capture.

import type { Image, View } from '../../follower/steps/resources.js';
import type { PassStep } from '../../follower/steps/steps.js';
import { COMPRESSED_FORMATS, FORMATS, type Format, glslName, parseFormat } from '../../model/description/formats.js';

const KNOWN = new Map([...FORMATS, ...COMPRESSED_FORMATS].map((format) => [`VK_FORMAT_${format.name}`, format]));

/** Of the several short names that some formats have, the usual ones. */
const SHORT_NAMES = new Map(
  'srgba8 bgra8 bgra8srgb rgb565 rgb10a2 r11g11b10f d16 d24 d32 d24s8 d32s8'
    .split(' ')
    .map((short) => [parseFormat(short).name, short]),
);

/** By their bytes a texel. */
const SUBSTITUTES = ['r8', 'rg8', 'rgba8', 'rgba16', 'rgba32f'].map((name) => parseFormat(name));

/** The smallest format that holds as many bits as the name lists. */
function substituteFor(name: string): Format {
  const channels = name
    .replace('VK_FORMAT_', '')
    .split('_PACK')[0]
    ?.match(/[RGBAXE]\d+/g) ?? ['R32'];
  const bytes = channels.reduce((bits, channel) => bits + Number(channel.slice(1)), 0) / 8;
  return SUBSTITUTES.find(({ texel }) => texel >= bytes) ?? (SUBSTITUTES.at(-1) as Format);
}

function lookUp(name: string): Format | undefined {
  return KNOWN.get(name.replace(/_(EXT|KHR)$/, ''));
}

function shortName({ name }: Format): string {
  return SHORT_NAMES.get(name) ?? glslName(name) ?? name;
}

function resolvesOf(step: PassStep): [from: Image | undefined, to: Image | undefined][] {
  if (step.kind === 'transfer')
    return step.op === 'resolve' && step.from?.kind === 'part' && step.to.kind === 'part'
      ? [[step.from.image, step.to.image]]
      : [];
  if (step.kind === 'shader') return [];
  const at = (position: number | undefined): Image | undefined => step.attachments[position ?? -1]?.image;
  return step.subpasses.flatMap(({ color, resolve, depth, depthResolve }) =>
    [...color, depth].map((source, index): [Image | undefined, Image | undefined] => [
      at(source),
      at(index < color.length ? resolve[index] : depthResolve),
    ]),
  );
}

export class Formats {
  readonly #chosen = new Map<Image, Format>();
  /** The images whose format tilekit lacks. */
  readonly substitutes = new Set<Image>();

  constructor(steps: PassStep[]) {
    for (const step of steps) {
      const written = step.kind === 'transfer' ? [] : step.work.flatMap(({ storageImages }) => [...storageImages]);
      // A shader can write a compressed image through a view whose texels are its blocks.
      for (const { image } of [...written, ...(step.kind === 'render' ? step.attachments : [])]) {
        if (!KNOWN.get(image.format)?.block) continue;
        this.#chosen.set(image, parseFormat('r8'));
        this.substitutes.add(image);
      }
    }
    // Views may give two images one format, as UNORM and SRGB, where a frame has only that of the image.
    const settled = new Set<Image>();
    for (const [from, to] of steps.flatMap(resolvesOf)) {
      if (!from || !to) continue;
      const [model, other] = settled.has(from) ? [from, to] : [to, from];
      if (this.of(model).texel === this.of(other).texel) this.#chosen.set(other, this.of(model));
      settled.add(from).add(to);
    }
  }

  of(image: Image): Format {
    const format = this.#chosen.get(image) ?? lookUp(image.format);
    if (!format) this.substitutes.add(image);
    return format ?? substituteFor(image.format);
  }

  nameOf(image: Image): string {
    return shortName(this.of(image));
  }

  /** The name of a view's format, where that is not its image's. Null where tilekit lacks it. */
  nameOfView({ image, format }: View): string | null | undefined {
    const known = lookUp(format);
    if (known ? known === this.of(image) : format === image.format) return undefined;
    return known ? shortName(known) : null;
  }
}
