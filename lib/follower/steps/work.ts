import type { Span } from '../../model/description/region.js';
import { LazySet } from './lazy-set.js';
import type { Buffer, ImageRegion, Rectangle } from './resources.js';

/** Something that the capture does not show, or that a frame cannot say. */
export interface Doubt {
  /** A sentence, which the names of the passes will precede. */
  note: string;
  /** The kind of resource that may be used without being listed. */
  hides?: 'images' | 'buffers';
}

/** The plain textures of a large descriptor set. Passes share the list, since copying it for each would be slow. */
export interface TextureList {
  all: ImageRegion[];
  /** Those that are not yet known to outlast frames. Only their reads can teach anything. */
  unsettled: ImageRegion[];
}

/** What the draws do besides shading vertices and fragments. A driver may not tile a pass for some of these. */
export type DrawFeature = 'tessellation' | 'transformFeedback' | 'feedbackLoop' | 'localRead';

/** One attachment of a `vkCmdClearAttachments`, in one of its rectangles. */
export interface AttachmentClear {
  /** A position among the subpass's colour attachments as Vulkan lists them, with the unused ones. */
  target: number | 'depth' | 'stencil';
  area: Rectangle;
  /** Counted from the attachment's first. */
  layers: Span;
  /** No draw of the subpass came before it, and no predicate can skip it. */
  first: boolean;
}

/** What the draws of one subpass, or one dispatch, had bound. */
export class Work {
  /** Each `vkCmdClearAttachments` and each unknown command counts as one too. */
  draws = 0;
  /** How many of `draws` are `vkCmdClearAttachments`. */
  clearCalls = 0;
  readonly clears: AttachmentClear[] = [];
  /** The handle of the first pipeline that it uses, by which it is known in another frame. */
  pipeline: unknown;
  /** `draws` is a guess, since some are indirect or unknown. */
  uncounted = false;
  /** Of the latest draw, where it is a triangle or a quad: where its viewport and scissor let it draw. */
  quad: Rectangle | undefined;
  /** These four are also true where the calls do not show that they are false. Clears count for none of them. */
  testsDepth = false;
  writesDepth = false;
  testsStencil = false;
  writesStencil = false;
  /** Some draw's shaders may reach a buffer by its address. */
  usesAddresses = false;
  /** The calls show a shader that does. */
  showsAddresses = false;
  readonly features = new LazySet<DrawFeature>();
  /** The structures and flags of its pipelines and descriptors that tilekit does not model. */
  readonly unmodelled = new LazySet<string>();
  /** Some draw blends. */
  blends = false;
  /** Some draw may keep part of what it covers, for a reason other than blending. */
  mayKeep = false;
  readonly sampled = new LazySet<ImageRegion>();
  /** More that is sampled, which `listTextures` moves there. */
  readonly textureLists: TextureList[] = [];
  readonly storageImages = new LazySet<ImageRegion>();
  readonly buffers = new LazySet<Buffer>();
  readonly storageBuffers = new LazySet<Buffer>();
  readonly doubts = new LazySet<Doubt>();

  add(other: Work): void {
    const drawn = this.draws > this.clearCalls;
    for (const clear of other.clears) this.clears.push(drawn ? { ...clear, first: false } : clear);
    if (other.draws > other.clearCalls) this.quad = other.quad;
    this.pipeline ??= other.pipeline;
    this.draws += other.draws;
    this.clearCalls += other.clearCalls;
    this.uncounted ||= other.uncounted;
    this.testsDepth ||= other.testsDepth;
    this.writesDepth ||= other.writesDepth;
    this.testsStencil ||= other.testsStencil;
    this.writesStencil ||= other.writesStencil;
    this.usesAddresses ||= other.usesAddresses;
    this.showsAddresses ||= other.showsAddresses;
    this.unmodelled.addAll(other.unmodelled);
    this.features.addAll(other.features);
    this.blends ||= other.blends;
    this.mayKeep ||= other.mayKeep;
    this.sampled.addAll(other.sampled);
    for (const list of other.textureLists) this.shareTextures(list);
    this.storageImages.addAll(other.storageImages);
    this.buffers.addAll(other.buffers);
    this.storageBuffers.addAll(other.storageBuffers);
    this.doubts.addAll(other.doubts);
  }

  /** Counts a command of which nothing is known. */
  addUnknownDraw(): void {
    this.draws++;
    this.quad = undefined;
    this.uncounted = this.mayKeep = true;
    this.testsDepth = this.writesDepth = this.testsStencil = this.writesStencil = true;
  }

  /** Whether it is one draw, which probably covers the area. */
  covers({ x, y, width, height }: Rectangle): boolean {
    const { quad } = this;
    if (!quad || this.draws - this.clearCalls !== 1) return false;
    return quad.x <= x && quad.y <= y && quad.x + quad.width >= x + width && quad.y + quad.height >= y + height;
  }

  shareTextures(list: TextureList): void {
    if (!this.textureLists.includes(list)) this.textureLists.push(list);
  }

  hides(kind: Doubt['hides']): boolean {
    for (const doubt of this.doubts) if (doubt.hides === kind) return true;
    return false;
  }
}
