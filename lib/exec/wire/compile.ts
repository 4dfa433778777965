/**
 * Makes a function from source that was written from the table of types, and never from a program's data. A headset's
 * app makes half a million calls a second, and only code that names each member is quick enough for that.
 */
export function compile<T>(source: string, scope: Record<string, unknown>): T {
  return new Function(...Object.keys(scope), `return ${source}`)(...Object.values(scope));
}
