// Which reads and writes the host can switch off.
import { expect, test } from 'vitest';
import { bindingUses } from '../../lib/follower/binding-uses.js';
import { useGlsl } from '../support/glsl.js';

const { fragment } = useGlsl();

/** Each `@` reads an image of its own, and a `$` that image again. */
const SWITCHED = {
  'a specialisation constant': 'if (ON) c += @;',
  'a push constant': 'if (pushed.on > 0) c += @;',
  'a uniform': 'c += block.on > 0 ? @ : c;',
  'a derived value': 'float weight = max(block.on * 2.0, 0.0); if (weight > 0.5) c += @;',
  'a flag that a branch sets': 'bool flag = false; if (ON) flag = true; if (flag) c += @;',
  'the second half of an and': 'if (gl_FragCoord.x > 1 && enabled()) c += @;',
  "a function's result": 'if (enabled()) c += @;',
  'the count of a loop': 'for (int i = 0; i < pushed.on; i++) c += @;',
  'a switch': 'switch (pushed.on) { case 1: c += @; break; default: c.x = 1; }',
  'a choice between values': 'c += mix(c, 2 * @, bvec4(ON));',
  'a conditional call': 'if (ON) c += fetch(#);',
};
const CERTAIN = {
  'no branch': 'c += @;',
  "a branch on the pixel's place": 'if (gl_FragCoord.x > 1) c += @;',
  'a loop of a fixed count': 'for (int j = 0; j < 3; j++) c += @;',
  'both sides of a branch': 'if (ON) c += @; else c -= $;',
  'a read after a switched loop': 'while (c.x < block.on) c.x += 1; c += @;',
  'every case of a switch': 'switch (pushed.on) { case 1: c += @; break; default: c -= $; }',
  "a choice by the pixel's place": 'c += mix(c, @, bvec4(gl_FragCoord.x > 1));',
  'a call of the same function': 'c += fetch(#);',
};
const LAST = { 'an early return': 'if (pushed.on == 0) return; c += @;' };

test('a read is switched only where a setting can keep every invocation from it', () => {
  const cases = Object.entries({ ...SWITCHED, ...CERTAIN, ...LAST });
  const code = fragment(`
    layout(constant_id = 0) const bool ON = false;
    layout(push_constant) uniform Pushed { int on; } pushed;
    layout(set = 1, binding = 0) uniform Block { float on; } block;
    layout(location = 0) out vec4 c;
    ${cases.map((_, at) => `layout(binding = ${at}) uniform sampler2D t${at};`).join('\n')}
    bool enabled() { return pushed.on != 0; }
    vec4 fetch(sampler2D image) { return texture(image, vec2(0)); }
    void main() {
      ${cases.map(([, text], at) => text.replace(/[@$]/g, 'texture(#, vec2(0))').replaceAll('#', `t${at}`)).join('\n')}
    }`);
  const switched = bindingUses(code)[0].bindings.filter((each) => each.set === 0 && each.switched);
  expect(switched.map(({ binding }) => cases[binding][0]).sort()).toEqual(Object.keys({ ...SWITCHED, ...LAST }).sort());
});

test('a write is told apart from a read', () => {
  const code = fragment(`
    layout(push_constant) uniform Pushed { int on; } pushed;
    layout(binding = 0, r32f) uniform image2D image;
    void main() { vec4 c = imageLoad(image, ivec2(0)); if (pushed.on > 0) imageStore(image, ivec2(1), c); }`);
  expect(bindingUses(code)[0].bindings).toMatchObject([{ reads: true, writes: true, switched: ['writes'] }]);
});
