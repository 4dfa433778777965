// Whether a shader needs what a resource held before it ran.
import { expect, test } from 'vitest';
import { bindingUses } from '../../lib/follower/binding-uses.js';
import { reflect } from '../../lib/spirv/reflect.js';
import { useGlsl } from '../support/glsl.js';

const { compute, fragment } = useGlsl();

/** Each is the body of `main`, with `@` for a resource of its own, and what it does to that resource. */
const BUFFERS = [
  ['@.w[i] = 1;', 'writes'],
  ['x = @.w[i];', 'reads'],
  ['x = @.w.length();', ''],
  ['atomicAdd(@.w[0], 1);', 'reads writes'],
  ['@.w[i] += 1;', 'reads writes'],
  ['@.w[i] = 1; x = @.w[i];', 'writes'],
  ['@.w[gl_GlobalInvocationID.x * 2] = 1; @.w[gl_GlobalInvocationID.x * 2] += 1;', 'writes'],
  ['@.w[i] = 0; for (int k = 0; k < 3; k++) @.w[i] += k;', 'writes'],
  ['@.w[i] = 0; atomicAdd(@.w[i], 1);', 'writes'],
  ['for (int k = 0; k < 3; k++) { @.w[k] = 1; x += @.w[k]; }', 'writes'],
  ['if (x > 0) @.w[i] = 1; else @.w[i] = 2; x = @.w[i];', 'writes'],
  ['@.v = vec2(1); x = uint(@.v.y);', 'writes'],
  ['@.v.x = 1; x = uint(@.v.y);', 'reads writes'],
  ['@.w[i] = 1; x = @.w[i + 1];', 'reads writes'],
  ['if (x > 0) @.w[i] = 1; x = @.w[i];', 'reads writes'],
  ['for (int k = 0; k < x; k++) @.w[i] = 1; x = @.w[i];', 'reads writes'],
  ['uint j = i; @.w[j] = 1; j++; x = @.w[j];', 'reads writes'],
  ['uint j = i; @.w[j] = 1; next(j); x = @.w[j];', 'reads writes'],
  ['uint j = i; @.w[j] = 1; for (int k = 0; k < 3; k++) { x = @.w[j]; j++; }', 'reads writes'],
  ['@.w[0] = 1; x = @.w[0u];', 'writes'],
  ['@.w[int(i)] = 1; x = @.w[i];', 'writes'],
  ['@.w[base + i] = 1; x = @.w[base + i];', 'writes'],
  ['@.w[min(i, 7)] = 1; x = @.w[min(i, 7)];', 'writes'],
  ['@.w[min(i, 7)] = 1; x = @.w[max(i, 7)];', 'reads writes'],
  ['@.w[twice(i)] = 1; x = @.w[twice(i)];', 'writes'],
  ['@.w[twice(i)] = 1; x = @.w[twice(i + 1)];', 'reads writes'],
  ['put@(i); x = get@(i);', 'writes'],
  ['put@(i); x = get@(i) + get@(i + 1);', 'reads writes'],
  ['i = min(i, 3); @.w[i] = 0; for (int k = 0; k < 3; k++) @.w[i] += k;', 'writes'],
  ['cursor = i; @.w[cursor] = 1; if (x > 0) x = @.w[cursor];', 'writes'],
  ['cursor = i; @.w[cursor] = 1; for (int k = 0; k < 3; k++) { x = @.w[cursor]; advance(); }', 'reads writes'],
  ['@.w[i] = 1; if (x > 0) i++; x = @.w[i];', 'reads writes'],
  ['if (i == 0) @.w[0] = 0; barrier(); atomicAdd(@.w[0], 1);', 'writes'],
  ['if (i == 0) @.w[1] = 0; barrier(); atomicAdd(@.w[0], 1);', 'reads writes'],
  ['@.w[i] = i; barrier(); x = @.w[i ^ 1];', 'writes'],
  ['@.v = vec2(1); barrier(); x = @.w[i];', 'reads writes'],
  ['for (int k = 0; k < 4; k++) @.w[k] = k; for (int k = 0; k < 4; k++) x += @.w[k];', 'writes'],
  ['for (int k = 0; k < 4; k++) @.w[k] += 1;', 'reads writes'],
];
const IMAGES = [
  ['imageStore(@, at, uvec4(imageSize(@).x));', 'writes'],
  ['imageStore(@, at, uvec4(1)); x = imageLoad(@, at).x;', 'writes'],
  ['imageStore(@, at, imageLoad(@, at) + 1);', 'reads writes'],
  ['imageStore(@, at, uvec4(1)); x = imageLoad(@, at.yx).x;', 'reads writes'],
  ['imageAtomicAdd(@, at, 1);', 'reads writes'],
  ['imageStore(@, at, uvec4(0)); imageAtomicAdd(@, at, 1);', 'writes'],
];

const HELPERS = `layout(binding=99) uniform U { uint base; }; uint cursor;
  void next(inout uint j) { j++; } uint twice(uint j) { return 2 * j; } void advance() { cursor++; }`;

test.each([
  [
    'buffer',
    BUFFERS,
    (n) => `layout(binding=${n}) buffer B${n} { vec2 v; uint w[]; } r${n};
    void putr${n}(uint at) { r${n}.w[at] = 1; } uint getr${n}(uint at) { return r${n}.w[at]; }`,
  ],
  ['storage image', IMAGES, (n) => `layout(binding=${n}, r32ui) uniform uimage2D r${n};`],
])("reading a %s counts unless it only fetches the shader's own write", (_, cases, declare) => {
  const functions = cases.map(
    ([body], n) => `${declare(n)} void f${n}(uint x) {
      uint i = gl_GlobalInvocationID.x; ivec2 at = ivec2(gl_GlobalInvocationID); ${body.replaceAll('@', `r${n}`)} }`,
  );
  const source = `${HELPERS} ${functions.join('\n')} void main() { ${cases.map((_, n) => `f${n}(1);`).join(' ')} }`;
  const { bindings } = reflect(compute(source), 'compute', 'It');
  const found = cases.map(([body], n) => [body, ['reads', 'writes'].filter((use) => bindings.get(n)[use]).join(' ')]);
  expect(found).toEqual(cases);
});

const used = (code) =>
  bindingUses(code)[0].bindings.map(({ binding, writes }) => `${binding} ${writes ? 'written' : 'read'}`);

test('a sparse fetch is a read, and a query is none', () => {
  const source = `#version 450
    #extension GL_ARB_sparse_texture2 : require
    layout(location=0) out vec4 o;
    layout(binding=0) uniform sampler2D a; layout(binding=1) uniform sampler2D b[2];
    layout(binding=2, rgba8) uniform image2D c; layout(binding=3) uniform sampler2D d;
    void main() {
      vec2 uv = vec2(textureSize(d, 0)) + textureQueryLod(d, vec2(0)) + textureQueryLevels(d);
      sparseTextureARB(a, uv, o); sparseTexelFetchARB(b[1], ivec2(uv), 0, o); sparseImageLoadARB(c, ivec2(uv), o);
    }`;
  expect(used(fragment(source))).toEqual(['0 read', '1 read', '2 read']);
});

test.each([
  ['OpImageSampleWeightedQCOM', 4480],
  ['OpImageBoxFilterQCOM', 4481],
  ['OpImageBlockMatchSADQCOM', 4483],
  ['an instruction of the future', 60000],
])('%s reads what it names, and may write only storage', (_, opcode) => {
  const source = `layout(location=0) out vec4 o; layout(binding=0) uniform sampler2D a;
    layout(binding=1) buffer B { uint w; }; void main() { o = texture(a, vec2(0)) + atomicAdd(w, 1); }`;
  const words = new Uint32Array(new Uint8Array(fragment(source)).buffer);
  // In place of OpImageSampleImplicitLod and OpAtomicIAdd.
  for (let at = 5; at < words.length; at += words[at] >>> 16)
    if ([87, 234].includes(words[at] & 0xffff)) words[at] = (words[at] & ~0xffff) | opcode;
  expect(used(new Uint8Array(words.buffer))).toEqual(['0 read', '1 written']);
});

test('a binding on an untyped variable leaves all uses unknown', () => {
  const source = 'layout(binding=0) buffer B { uint w; }; void main() { w++; }';
  const words = new Uint32Array(new Uint8Array(compute(source)).buffer);
  // OpUntypedVariableKHR in place of OpVariable.
  for (let at = 5; at < words.length; at += words[at] >>> 16)
    if ((words[at] & 0xffff) === 59) words[at] = (words[at] & ~0xffff) | 4418;
  expect(bindingUses(new Uint8Array(words.buffer))).toBeNull();
});

test('calls that multiply past all bounds are given up on, and then every read counts', () => {
  const calls = Array.from({ length: 40 }, (_, n) => `void f${n + 1}() { f${n}(); f${n}(); }`).join(' ');
  const source = `layout(binding=0) buffer B { uint w[]; }; void f0() { w[0] = 1; w[0] += 1; } ${calls} void main() { f40(); }`;
  expect(reflect(compute(source), 'compute', 'It').bindings.get(0).reads).toBe(true);
});

test('a buffer need hold only what the code is sure to reach of its block', () => {
  const cases = [
    ['x = @.a.y;', 8],
    ['x = @.list[2].y;', 16 + 2 * 16 + 8],
    ['x = @.list[int(x)].y;', 16 + 8],
    ['x = @.m[1].x;', 1040 + 64],
    ['x = @.rest[9];', 1104],
    ['x = @.rest.length();', 0],
  ];
  const blocks = cases.map(
    (_, n) => `layout(binding=${n}) buffer B${n} { vec4 a; vec4 list[64]; mat4 m; float rest[]; } r${n};`,
  );
  const source = `${blocks.join(' ')} void main() { float x; ${cases.map(([body], n) => body.replace('@', `r${n}`)).join(' ')} }`;
  const { bindings } = reflect(compute(source), 'compute', 'It');
  expect(cases.map(([body], n) => [body, bindings.get(n).bytes])).toEqual(cases);
});
