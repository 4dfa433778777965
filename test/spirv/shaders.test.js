import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FORMATS, parseFormat } from '../../lib/model/formats.js';
import { parseResource } from '../../lib/model/resource.js';
import { computeShader, fragmentShader } from '../../lib/spirv/builtin.js';
import { triangleShader } from '../../lib/spirv/triangle.js';
import { lacksProgram, needs, refusal, scratch, spawn, thrown, useStandins } from '../support/harness.js';
import { seeded } from '../support/random.js';

const file = scratch();

describe('the built-in shaders', () => {
  needs(lacksProgram('spirv-val'));

  test('pass spirv-val for Vulkan 1.1, over formats, layers and samples', () => {
    const random = seeded(1);
    const colors = FORMATS.filter(({ depth }) => !depth);
    const some = (most, make) => Array.from({ length: random.int(0, most) }, make);
    const resource = (formats, samples) =>
      parseResource(
        random.chance(0.3)
          ? { bytes: random.int(1, 99_999) }
          : {
              width: random.int(1, 300),
              height: 50,
              format: random.pick(formats).name,
              layers: random.int(1, 2),
              samples,
            },
      );
    const shaders = Array.from({ length: 60 }, (_, round) => {
      const reads = some(3, () => resource(FORMATS, random.pick([1, 4])));
      const bindings = { reads, writes: some(2, () => resource(colors, 1)), inPlace: reads.map(() => -1) };
      const targets = {
        width: 90,
        height: 70,
        views: random.int(1, 2),
        color: some(3, () => random.pick(colors)),
        depth: random.pick([undefined, parseFormat('d16')]),
        sparse: random.chance(0.5),
        copy: false,
      };
      return round % 2 ? computeShader(bindings) : fragmentShader(bindings, targets);
    });
    for (const code of [triangleShader(), ...shaders])
      expect(spawn('spirv-val', ['--target-env', 'vulkan1.1', file('built-in.spv', code)])).toMatchObject({
        status: 0,
        stderr: '',
      });
  });
});

describe("a caller's shader", () => {
  needs(lacksProgram('glslangValidator'));
  const standins = useStandins();
  const compile = (source, version = '1.1') => {
    const path = file('shader.comp', `#version 450\n${source}`);
    expect(spawn('glslangValidator', ['--target-env', `vulkan${version}`, path, '-o', `${path}.spv`]).status).toBe(0);
    return readFileSync(`${path}.spv`);
  };
  const OUT = 'layout(binding=1) buffer B { uint w[]; };';
  const record = (shader, image) => {
    const gpu = standins.open();
    const [source, words] = [
      gpu.createImage({ width: 4, height: 4, format: 'rgba8', ...image }),
      gpu.createBuffer({ bytes: 8 }),
    ];
    return {
      gpu,
      words,
      commands: gpu
        .commands()
        .render({ color: [source] })
        .dispatch({ shader, reads: [source], writes: [words], seed: 5 }),
    };
  };

  test.each(['1.0', '1.1', '1.3'])('built for Vulkan %s runs, and gets its seed', async (version) => {
    const source = `layout(local_size_x=2) in; ${OUT} layout(push_constant) uniform P { uint seed; }; void main() { w[gl_GlobalInvocationID.x] = seed + gl_GlobalInvocationID.x; }`;
    const { gpu, words, commands } = record(compile(source, version));
    await gpu.submit([[commands]]);
    expect([...new Uint32Array((await words.read()).buffer)]).toEqual([5, 6]);
  });

  const FETCH = `layout(binding=0) uniform sampler2D s; ${OUT} void main() { w[0] = uint(texelFetch(s, ivec2(0), 0).x); }`;
  test.each([
    ['INVALID_ARGUMENT', 'single-layer.*is a layered', FETCH, { layers: 2 }],
    ['INVALID_ARGUMENT', 'float image.*uint image', FETCH, { format: 'r32ui' }],
    [
      'INVALID_ARGUMENT',
      'push constants',
      `${OUT} layout(push_constant) uniform P { uvec4 v; }; void main() { w[0] = v.w; }`,
    ],
    ['LIMIT_EXCEEDED', 'workgroup of 1024×64×1', 'layout(local_size_x=1024, local_size_y=64) in; void main() {}'],
    [
      'UNSUPPORTED',
      'shaderInt8',
      `#extension GL_EXT_shader_explicit_arithmetic_types : require\n${OUT} void main() { w[0] = uint8_t(w[1]) * uint8_t(3); }`,
    ],
  ])('is refused with %s for %s', (code, message, source, image) => {
    expect(thrown(() => record(compile(source), image))).toMatchObject(refusal(code, message));
  });
});
