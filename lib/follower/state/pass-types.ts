// What is kept of render pass and framebuffer objects.
import type { Size } from '../../model/description/tile.js';
import type { Rectangle, View } from '../steps/resources.js';
import type { AspectOps, Effect, PassLayout, Rendering } from '../steps/steps.js';

export interface AttachmentSlot {
  format: string;
  samples: number;
  /** For colour or depth, and for stencil. */
  ops: [AspectOps, AspectOps];
  sampleable: boolean;
}

/** A transition is of whatever the framebuffer has in `slot`. */
export type SlotEffect = Effect & { slot?: number };

export interface RenderPass extends PassLayout {
  name?: string;
  attachments: AttachmentSlot[];
  effects: SlotEffect[];
  /** One for each subpass; 0 without multiview. */
  viewMasks: number[];
  densityMap: number | undefined;
  shadingRateMaps: number[];
}

export interface Framebuffer {
  name?: string;
  /** Empty where it is imageless. */
  views: (View | undefined)[];
  layers: number;
  /** Dynamic rendering has none. */
  size?: Size;
  unmodelled: readonly string[];
  /** The ways in which it was last begun. Most come again in each frame. */
  begun: { pass: RenderPass; area: Rectangle; rendering: Rendering }[];
}
