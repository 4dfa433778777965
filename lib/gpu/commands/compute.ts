// `dispatch`.
import { invalid } from '../../base/tilekit-error.js';
import { integer, list, optional, record, text } from '../../base/validate.js';
import { builtinGroups, computeShader } from '../../spirv/builtin.js';
import type { Groups } from '../../spirv/invocations.js';
import { elementCount } from '../../spirv/operand.js';
import type { Device } from '../device/device.js';
import { exceeded } from '../memory/create-and-bind.js';
import type { Part } from '../memory/parts.js';
import { checkCounts } from './descriptors.js';
import type { Command } from './recorded-commands.js';
import { bindResources, PROGRAM_KEYS, parseResources } from './shader-bindings.js';
import { generated, parseShader, type Shader } from './shaders.js';

/** Default: enough for one invocation at each texel or word of the first resource written. */
function parseGroups(value: unknown, { localSize }: Shader, written: Part | undefined): Groups {
  if (value !== undefined) {
    const [x = 1, y = 1, z = 1] = list(value, 'groups', 3, (count, where) => integer(count, where, 1));
    return [x, y, z];
  }
  const spec = written?.spec;
  const [x, y, z] =
    spec?.kind === 'image' ? [spec.width, spec.height, spec.layers] : [spec ? elementCount(spec) : 1, 1, 1];
  return [Math.ceil(x / localSize[0]), Math.ceil(y / localSize[1]), Math.ceil(z / localSize[2])];
}

export function parseDispatch(options: unknown, device: Device): Command {
  const given = record(options, 'The dispatch', ['name', ...PROGRAM_KEYS, 'groups']);
  const resources = parseResources(given, device);
  const shader = parseShader(given.shader, device, 'compute');
  const { bindings, constants, builtin, reads, writes } = bindResources(
    given,
    device,
    resources,
    [],
    shader ? [shader] : [],
    !shader,
  );
  checkCounts(device, bindings, 0);
  if (given.groups !== undefined && !shader)
    throw invalid('groups is for your own shader. The built-in one covers what it writes.');
  const groups = shader ? parseGroups(given.groups, shader, resources.writes[0]) : builtinGroups(builtin);
  const most = device.adapter.limits.maxComputeWorkGroupCount;
  if (groups.some((count, axis) => count > (most[axis] as number)))
    throw exceeded(device, `A dispatch of ${groups.join('×')} groups`, most.join('×'));
  const program = { code: [shader ?? generated('compute', computeShader, builtin)], bindings, constants };
  return {
    kind: 'dispatch',
    name: optional(given.name, 'name', text),
    operations: [{ kind: 'dispatch', program, groups }],
    parts: [...resources.reads, ...resources.writes],
    reads,
    writes,
  };
}
