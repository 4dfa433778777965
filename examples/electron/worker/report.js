// A dropped file's audit, plan, findings or report, as one of tilekit's pages.
const { createReadStream } = require('node:fs');
const tilekit = require('tilekit');
const { deviceCalled } = require('./devices.js');

/** @typedef {{ trace: import('tilekit').Trace } | { html: string } | { frame: import('tilekit').Frame, notes: string[] }} Contents */

/** @type {Record<string, ReportView[]>} */
const VIEWS = { capture: ['audit', 'plan'], frame: ['plan', 'audit'], report: ['report'], trace: ['findings'] };
const HEAD_BYTES = 16384;
/** More than tilekit takes of a report, so that it is the one to refuse a larger file. */
const REPORT_BYTES = 8 << 20;

/**
 * The last file that was read. Another view or device does not read it again.
 * @type {{ path: string, kind: string, contents: Contents } | undefined}
 */
let last;

/**
 * @param {string} path
 * @param {number} most
 * @returns {Promise<Buffer>}
 */
async function firstBytes(path, most) {
  return Buffer.concat(await createReadStream(path, { end: most - 1 }).toArray());
}

/**
 * Goes by the file's first bytes, whatever its name.
 * @param {string} path
 * @returns {Promise<string>}
 */
async function kindOf(path) {
  // A paste may begin with any amount of other text.
  return tilekit.fileKind(await firstBytes(path, HEAD_BYTES)) ?? 'trace';
}

/**
 * @param {string} path
 * @param {string} kind
 * @param {string} name
 * @returns {Promise<Contents>}
 */
async function read(path, kind, name) {
  if (kind === 'capture') return tilekit.readCapture(path);
  if (kind === 'frame') return { frame: tilekit.readFrame(path), notes: [] };
  if (kind === 'report')
    return { html: tilekit.execHtml(await firstBytes(path, REPORT_BYTES), { title: `Report in ${name}` }) };
  const reader = new tilekit.TraceReader();
  for await (const chunk of createReadStream(path)) reader.push(chunk);
  return { trace: reader.finish() };
}

/**
 * A trace shows which headset it came from, so it is not given the chosen one.
 * @param {Contents} contents
 * @param {ReportView} view
 * @param {ChosenDevice} chosen
 * @param {string} name
 * @returns {string}
 */
function pageOf(contents, view, chosen, name) {
  if ('html' in contents) return contents.html;
  if ('trace' in contents) return tilekit.traceHtml(contents.trace, { title: `Findings in ${name}` });
  const { notes } = contents;
  const device = deviceCalled(chosen);
  return view === 'audit'
    ? tilekit.auditHtml(tilekit.auditFrame(contents, { device }), { title: `Audit of ${name}`, notes, device })
    : tilekit.planHtml(tilekit.planFrame(contents, { device }), { title: `Plan for ${name}`, notes, device });
}

/**
 * @param {ReportRequest & { path: string, name: string }} request
 * @returns {Promise<ReportAnswer | Failure>}
 */
async function report({ path, name, device, view }) {
  const kind = last?.path === path ? last.kind : await kindOf(path);
  try {
    if (last?.path !== path) last = { path, kind, contents: await read(path, kind, name) };
  } catch (error) {
    if (!(error instanceof tilekit.TileKitError)) throw error;
    // The path is that of a private copy, which means nothing to the user.
    return { error: `Could not read ${name} as a ${kind}. ${error.message.split(path).join(name)}` };
  }
  const views = VIEWS[kind] ?? [];
  const shown = views.find((known) => known === view) ?? /** @type {ReportView} */ (views[0]);
  return { view: shown, views, html: pageOf(last.contents, shown, device, name) };
}

module.exports = { report };
