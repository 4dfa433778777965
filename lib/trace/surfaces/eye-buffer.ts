// Which surfaces are eye buffers. A trace does not say, so it is judged from their sizes.

import { type Size, sameSize } from '../../model/description/tile.js';
import { PROFILES } from '../../model/profiles/built-in.js';
import { best } from './ranking.js';
import { mayHave, type SurfaceShape } from './shape.js';

/** Width over height of one eye: from a Quest 1's 0.905 to a Quest 3's 0.955, with room for rounding. */
const EYE_ASPECT = { min: 0.895, max: 0.975 };
/** An app may choose a shape of its own, from a Galaxy XR's 0.86 to a square. Layers come in all other shapes. */
const CHOSEN_ASPECT = { min: 0.85, max: 1.03 };
/** The longer edge of a flat screen is at least so many times its shorter. */
const OBLONG = 1.25;
/** How far dynamic resolution moves an aspect ratio by rounding its edges. */
const SAME_ASPECT = 0.025;
/** A surface that is shorter is more likely a level of a blur than an eye buffer scaled far down. */
const SHORTEST_EYE = { multisampled: 600, plain: 900, ofAnyShape: 1000, besideOthers: 1200 };
/** A copy at half the size or less is for an effect. Dynamic resolution does not go so low. */
const LARGEST_REDUCTION = 0.55;

/** The panels of a Quest 3, 2 or 3S, Pro and 1, which an app's Android window fills, either way round. */
const PANELS = ['4128x2208', '3664x1920', '3600x1920', '2880x1600'];

const aspectOf = ({ width, height }: Size): number => width / height;
const isPowerOfTwo = (length: number): boolean => (length & (length - 1)) === 0;

/** Shadow maps and other textures come in powers of two. */
export function hasTextureSize({ width, height }: Size): boolean {
  return isPowerOfTwo(width) && isPowerOfTwo(height);
}

/** WebXR draws both eyes side by side, in one surface. */
export function isDoubleWide(size: Size): boolean {
  return aspectOf(size) > 1.5;
}

export function sizeOfOneEye(size: Size): Size {
  return { width: isDoubleWide(size) ? size.width / 2 : size.width, height: size.height };
}

/** Whether `size` is `original` or a smaller copy of it, to within the rounding of its edges. */
export function isScaledFrom(size: Size, original: Size): boolean {
  const slack = 2 + 0.01 * size.width;
  return size.height <= original.height && Math.abs(size.height * aspectOf(original) - size.width) <= slack;
}

/** Whether a surface looks like a step in the post-processing of `scene`. A square with depth is rather a shadow map. */
export function looksLikeCopy(shape: SurfaceShape, scene: Size): boolean {
  return isScaledFrom(shape, scene) && !(shape.width === shape.height && shape.depthBits > 0);
}

/** Whether `size` is a copy of `original` at about half its size or less. */
export function isReducedFrom(size: Size, original: Size): boolean {
  return isScaledFrom(size, original) && size.height <= LARGEST_REDUCTION * original.height;
}

function hasHeadsetSize(shape: SurfaceShape): boolean {
  return PROFILES.some(({ eyeBuffer }) => eyeBuffer && sameSize(eyeBuffer, sizeOfOneEye(shape)));
}

/** Turnip mostly draws for flat screens, so there a wide surface is not two eyes. Nor is one of 16:9 anywhere. */
function isScreen(shape: SurfaceShape): boolean {
  return isDoubleWide(shape) && (shape.turnip !== undefined || 9 * shape.width === 16 * shape.height);
}

/**
 * A test for whether a surface is the picture of a flat screen, at any scale that dynamic resolution may give it, in a
 * trace that holds `shapes`.
 */
export function screenSizeTest(shapes: readonly SurfaceShape[]): (shape: SurfaceShape) => boolean {
  const isOblong = (shape: SurfaceShape): boolean =>
    shape.turnip !== undefined && !hasTextureSize(shape) && Math.max(aspectOf(shape), 1 / aspectOf(shape)) >= OBLONG;
  const shorter = ({ width, height }: Size): number => Math.min(width, height);
  const largest = best(shapes.filter(isOblong), shorter);
  return (shape) => largest !== undefined && isOblong(shape) && shorter(shape) > LARGEST_REDUCTION * shorter(largest);
}

function hasEyeSize(shape: SurfaceShape): boolean {
  if (isScreen(shape)) return false;
  const eye = sizeOfOneEye(shape);
  const aspect = aspectOf(eye);
  const shortest = shape.samples > 1 ? SHORTEST_EYE.multisampled : SHORTEST_EYE.plain;
  return hasHeadsetSize(shape) || (aspect >= EYE_ASPECT.min && aspect <= EYE_ASPECT.max && eye.height >= shortest);
}

/** A scene is the likeliest thing to be large and multisampled. A Steam Frame's is square at any size. */
function couldBeEye(shape: SurfaceShape): boolean {
  const { height, samples, turnip } = shape;
  const aspect = aspectOf(sizeOfOneEye(shape));
  const isScene = mayHave(shape, 'color') && (samples > 1 || (turnip !== undefined && !hasTextureSize(shape)));
  const hasShape = aspect >= CHOSEN_ASPECT.min && aspect <= CHOSEN_ASPECT.max && !isScreen(shape);
  return isScene && hasShape && height >= SHORTEST_EYE.ofAnyShape;
}

/**
 * A test for whether a surface is the app's Android window, in a trace that holds `shapes`. WebXR at full scale has
 * the panel's size too, and then the scene is drawn at that size or in proportion to it.
 */
export function windowTest(shapes: readonly SurfaceShape[]): (shape: SurfaceShape) => boolean {
  const isPanel = ({ width, height, turnip }: SurfaceShape): boolean =>
    !turnip && PANELS.includes(`${Math.max(width, height)}x${Math.min(width, height)}`);
  const wide = shapes.filter((shape) => isPanel(shape) && isDoubleWide(shape));
  const eyes = shapes.filter(
    (shape) => !isPanel(shape) && (hasEyeSize(shape) || (couldBeEye(shape) && !hasTextureSize(shape))),
  );
  const hasOtherEye = eyes.some(
    (eye) => eye.height >= SHORTEST_EYE.besideOthers && !wide.some((panel) => isScaledFrom(eye, panel)),
  );
  const mayBeEyes =
    !hasOtherEye && (eyes.length > 0 || wide.some((shape) => mayHave(shape, 'depth') || shape.samples > 1));
  return (shape) => isPanel(shape) && !(isDoubleWide(shape) && mayBeEyes);
}

/** The surfaces that are taken for the eye buffer: those of the first of these sorts that the trace has. */
function likeliestEyes(shapes: readonly SurfaceShape[]): SurfaceShape[] {
  const usual = shapes.filter(hasEyeSize);
  // Some headsets have square eyes, but beside another eye buffer a square with one sample is a shadow map.
  const unlikeShadows = usual.filter(({ width, height, samples }) => width !== height || samples > 1);
  const unusual = shapes.filter(couldBeEye);
  const unlikeTextures = unusual.filter((shape) => !hasTextureSize(shape));
  // Every frame has an eye buffer, even if all of its surfaces look like textures.
  const largest = best(unusual, ({ width, height }) => width * height);
  return [unlikeShadows, usual, unlikeTextures].find((sort) => sort.length > 0) ?? (largest ? [largest] : []);
}

/**
 * A test for whether a surface has the size of the eye buffer, in a trace that holds `shapes`. It passes the scene's
 * own target and a depth pre-pass as well as the image that goes to the compositor.
 */
export function eyeSizeTest(shapes: readonly SurfaceShape[]): (shape: SurfaceShape) => boolean {
  const isWindow = windowTest(shapes);
  const eyes = likeliestEyes(shapes.filter((shape) => !isWindow(shape)));
  // Beside a headset's own eye buffer, a small surface of other proportions is a layer.
  const known = eyes.filter(hasHeadsetSize).map((eye) => aspectOf(sizeOfOneEye(eye)));
  const isLayer = (shape: SurfaceShape): boolean =>
    known.length > 0 &&
    known.every((aspect) => Math.abs(aspectOf(sizeOfOneEye(shape)) / aspect - 1) > SAME_ASPECT) &&
    shape.height < SHORTEST_EYE.besideOthers;
  const isEye = (shape: SurfaceShape): boolean => {
    if (isWindow(shape) || isLayer(shape)) return false;
    if (shape.width !== shape.height) return hasEyeSize(shape) || eyes.some((eye) => sameSize(eye, shape));
    // A square eye buffer may share its size with a shadow map.
    return eyes.some((eye) => sameSize(eye, shape) && (eye.samples === shape.samples || !mayHave(shape, 'depth')));
  };
  return (shape) => isEye(shape) && !eyes.some((eye) => isReducedFrom(shape, eye));
}
