// Joins the two views to the device list, the tabs and dropped files.
const TAB_NAMES = {
  pass: 'One pass',
  file: 'File',
  audit: 'Audit',
  plan: 'Plan',
  findings: 'Findings',
  report: 'Report',
};
const passView = new PassView();
const fileView = new FileView();
const deviceList = new DeviceList((eyeBuffer) => {
  if (eyeBuffer) passView.resize(eyeBuffer);
  else passView.update();
  choose(tab);
});

/** @typedef {keyof typeof TAB_NAMES} Tab */
/** @type {Tab} `file` stands for a file that is still being read, or could not be. */
let tab = 'pass';
let hasFile = false;

/**
 * @param {Tab} chosen
 * @returns {void}
 */
function showTab(chosen) {
  tab = chosen;
  /** @type {Tab[]} */
  const ofFile = fileView.views.length > 0 ? fileView.views : ['file'];
  const buttons = [/** @type {Tab} */ ('pass'), ...(hasFile ? ofFile : [])].map((name) =>
    create('button', { textContent: TAB_NAMES[name], ariaPressed: `${name === tab}`, onclick: () => choose(name) }),
  );
  part('tabs').replaceChildren(...buttons);
  part('pass-view').hidden = tab !== 'pass';
  part('file-view').hidden = tab === 'pass';
}

/**
 * @param {Tab} chosen
 * @returns {void}
 */
function choose(chosen) {
  showTab(chosen);
  if (chosen !== 'pass' && chosen !== 'file') fileView.show(chosen);
}

/**
 * @param {File | undefined} file
 * @returns {Promise<void>}
 */
async function openFile(file) {
  if (!file || (await deviceList.takes(file))) return;
  hasFile = true;
  const opening = fileView.open(file);
  showTab('file');
  const view = await opening;
  if (view) showTab(tab === 'pass' ? tab : view);
}

/**
 * @param {Document} target
 * @returns {void}
 */
function acceptDrops(target) {
  const mark = (/** @type {boolean} */ dragging) => document.body.classList.toggle('dragging', dragging);
  target.addEventListener('dragover', (event) => {
    event.preventDefault();
    mark(true);
  });
  target.addEventListener('dragleave', () => mark(false));
  target.addEventListener('drop', (event) => {
    event.preventDefault();
    mark(false);
    openFile(event.dataTransfer?.files[0]);
  });
}

acceptDrops(document);
// Events in the report's frame do not reach this document.
part('report').onload = () => acceptDrops(part('report').contentDocument);
part('open').onclick = () => part('chooser').click();
part('chooser').onchange = () => {
  openFile(part('chooser').files[0]);
  // So that choosing the same file again, once it has been edited, is a change.
  part('chooser').value = '';
};
explorer
  .devices()
  .then((answer) => ('error' in answer ? say('summary', answer.error, true) : deviceList.offer(answer)));
