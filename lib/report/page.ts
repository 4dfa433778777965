import { Markup, markup } from '../base/markup.js';
import { type Block, shown, type Table } from './blocks.js';

const STYLE = new Markup(`
:root{color-scheme:light dark;--ink:#1c2330;--soft:#566074;--rule:#c9cfda;--paper:#fff}
@media (prefers-color-scheme:dark){:root{--ink:#e7ebf3;--soft:#a5aec0;--rule:#414a5c;--paper:#14181f}}
body{max-width:980px;margin:0 auto;padding:16px 20px 40px;font:15px/1.45 system-ui,sans-serif;color:var(--ink);background:var(--paper)}
h1{font-size:22px;margin:8px 0}h2{font-size:16px;margin:26px 0 8px}h1,h2,p,td{overflow-wrap:anywhere}
table{border-collapse:collapse;font-variant-numeric:tabular-nums}th{color:var(--soft);font-weight:500}
th,td{padding:4px 22px 4px 0;text-align:left;vertical-align:top;border-top:1px solid var(--rule);min-width:4em}
.scroll{overflow-x:auto}figure{display:flex;flex-wrap:wrap;align-items:flex-start;gap:16px;margin:18px 0}svg{max-width:100%;height:auto}
`);

function table({ title, header, rows }: Table): Markup {
  const head = header && markup`<tr>${header.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr>`;
  return markup`<h2>${title}</h2><div class="scroll"><table>${head}${rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`)}</table></div>\n`;
}

export function words(blocks: Block[]): Markup[] {
  return shown(blocks).map((block) => (typeof block === 'string' ? markup`<p>${block}</p>\n` : table(block)));
}

export function figure(...pictures: (Markup | undefined)[]): Markup {
  return markup`<figure>${pictures}</figure>\n`;
}

/** One file that loads nothing and runs nothing. */
export function page(title: string, body: unknown[]): Markup {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head>
<body><h1>${title}</h1>
${body}</body></html>
`;
}
