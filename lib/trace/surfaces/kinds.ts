// Which lines of a trace could be the same pass in different frames.
import { eyeSizeTest, screenSizeTest } from './eye-buffer.js';
import { type Aspect, type Execution, type SurfaceShape, type Transfer, transferStages } from './shape.js';

export type KindOf = (execution: Execution) => string;

export function transfers({ stages }: Execution, transfer: Transfer, aspect: Aspect): boolean {
  return transferStages(stages?.keys(), transfer, aspect).length > 0;
}

const sizeKey = ({ width, height }: SurfaceShape): string => `${width}x${height}`;

/**
 * A kind leaves out what changes from frame to frame: the mode and the bins, which the driver chooses; the stages; and
 * the size of an eye buffer or of a screen's picture, which dynamic resolution moves.
 */
export class Kinds {
  readonly #hasEyeSize: (shape: SurfaceShape) => boolean;
  readonly #hasScreenSize: (shape: SurfaceShape) => boolean;
  /** The sizes at which some pass starts a depth buffer and stores it. */
  readonly #handsOnDepth: Set<string>;
  readonly #known = new WeakMap<SurfaceShape, { kind: string; isEye: boolean; mayResume: boolean }>();

  constructor(sample: readonly Execution[]) {
    const shapes = [...new Map(sample.map(({ shapeKey, shape }) => [shapeKey, shape])).values()];
    [this.#hasEyeSize, this.#hasScreenSize] = [eyeSizeTest(shapes), screenSizeTest(shapes)];
    const starters = sample.filter((line) => transfers(line, 'store', 'depth') && !transfers(line, 'load', 'depth'));
    this.#handsOnDepth = new Set(starters.map(({ shape }) => sizeKey(shape)));
  }

  readonly of: KindOf = (execution) => `${this.#about(execution).kind}${this.resumes(execution) ? ' resumed' : ''}`;

  isEye(execution: Execution): boolean {
    return this.#about(execution).isEye;
  }

  /** A pass that loads the depth which another stored is never that other pass. */
  resumes(execution: Execution): boolean {
    return this.#about(execution).mayResume && transfers(execution, 'load', 'depth');
  }

  #about({ shape }: Execution): { kind: string; isEye: boolean; mayResume: boolean } {
    let about = this.#known.get(shape);
    if (!about) {
      const isEye = this.#hasEyeSize(shape);
      // Which formats Turnip shows depends on the mode.
      const formats = shape.turnip
        ? Object.values(shape.turnip)
        : [shape.colorBits, shape.depthBits, shape.stencilBits];
      const kind = [isEye ? 'eye' : this.#hasScreenSize(shape) ? 'screen' : sizeKey(shape), formats, shape.samples];
      about = { kind: kind.join(), isEye, mayResume: !shape.turnip && this.#handsOnDepth.has(sizeKey(shape)) };
      this.#known.set(shape, about);
    }
    return about;
  }
}
