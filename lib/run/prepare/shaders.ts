import { withInput } from '../../files/input-file.js';
import type { FrameGraph } from '../../frame/graph.js';
import { MAX_SHADER_BYTES } from '../../spirv/binary.js';
import type { Stage } from '../../spirv/enums.js';
import { reflect } from '../../spirv/reflect.js';

/** SPIR-V by its path, and whether it can do without `constants`. */
export type Shaders = ReadonlyMap<string | undefined, { code: Uint8Array; takesSeed: boolean }>;

/** Reads a frame's own shaders, and checks each now, so that a mistake is reported with the file's name. */
export function readShaders({ passes }: FrameGraph): Shaders {
  const shaders = new Map<string | undefined, { code: Uint8Array; takesSeed: boolean }>();
  const read = (path: string | undefined, stage: Stage): void => {
    if (path === undefined) return;
    const code = shaders.get(path)?.code ?? withInput(path, (input) => input.whole(MAX_SHADER_BYTES, 'a shader'));
    shaders.set(path, { code, takesSeed: reflect(code, stage, path).takesSeed });
  };
  for (const { kind, subpasses } of passes) {
    for (const { shader, vertexShader } of subpasses) {
      read(shader, kind === 'render' ? 'fragment' : 'compute');
      read(vertexShader, 'vertex');
    }
  }
  return shaders;
}
