const utf16 = (text) => Buffer.from(text, 'utf16le');
const crlf = (text) => text.replaceAll('\n', '\r\n');

/** One text, as people and their tools save it. */
export const SAVED_AS = {
  'UTF-8 with a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  CRLF: (text) => Buffer.from(crlf(text)),
  'doubled CRs': (text) => Buffer.from(text.replaceAll('\n', '\r\r\n')),
  'bare CRs': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'UTF-16 from PowerShell': (text) => utf16(`\uFEFF${crlf(text)}`),
  'big-endian UTF-16': (text) => utf16(`\uFEFF${text}`).swap16(),
};
