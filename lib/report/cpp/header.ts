// What every header that tilekit writes has around it: a guard, and a namespace.
import { invalid } from '../../base/tilekit-error.js';
import { optional, record, show, text } from '../../base/validate.js';

export interface CppOptions {
  /** Give each header its own to use several in one program. A plan's default is `tilekit_plan`, and a hint has none. */
  namespace?: string;
}

export function namespaceIn(options: CppOptions): string | undefined {
  const namespace = optional(record(options, 'The options', ['namespace']).namespace, 'namespace', text);
  if (namespace !== undefined && !/^[A-Za-z]\w*(::[A-Za-z]\w*)*$/.test(namespace))
    throw invalid(`The namespace must be a C++ name, such as game::eye_pass, not ${show(namespace)}.`);
  return namespace;
}

/** FNV-1a, in hexadecimal. */
function digest(source: string): string {
  let hash = 0x811c9dc5;
  for (const character of source) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(16).toUpperCase();
}

/** The guard comes from the contents, so two headers in one namespace fail to compile, and neither is silently skipped. */
export function headerFile(preamble: string, namespace: string | undefined, body: string[]): string {
  const contents = namespace ? [`namespace ${namespace} {\n`, ...body, `}  // namespace ${namespace}\n`] : body;
  const guard = `TILEKIT_${digest(contents.join())}_H_`;
  return [
    `// clang-format off\n#ifndef ${guard}\n#define ${guard}\n`,
    preamble,
    ...contents,
    `#endif  // ${guard}`,
  ].join('\n');
}
