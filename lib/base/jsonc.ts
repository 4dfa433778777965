// The one module that imports jsonc-parser. The build puts the parser's code in its place, because the package's main
// file hides its own imports from a bundler.
export { type ParseError, printParseErrorCode, visit } from 'jsonc-parser';
