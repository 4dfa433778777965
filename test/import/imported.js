import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { importCapture } from '../../lib/import/capture-reader.js';
import { auditFrame } from '../../lib/pure.js';
import { ROOT } from '../support/environment.js';
import { gfxreconstruct09, gfxreconstruct10, renderDoc } from './dialects.js';

export const SAMPLES = {
  godot: join(ROOT, 'examples/captures/godot-mobile.jsonl.gz'),
  godotXml: join(ROOT, 'test/data/captures/godot-mobile.xml.gz'),
  openxr: join(ROOT, 'test/data/captures/godot-openxr.jsonl.gz'),
  zink: join(ROOT, 'examples/captures/zink-gears.jsonl.gz'),
  vkcube: join(ROOT, 'test/data/captures/vkcube.jsonl.gz'),
};

export const capturePath = (name) => join(ROOT, 'test/data/captures', name);
export const captureText = (name) => gunzipSync(readFileSync(capturePath(name))).toString();
export const sampleText = (name) => gunzipSync(readFileSync(SAMPLES[name])).toString();

const expanded = (scene) => gfxreconstruct10(scene, { expandFlags: true });
export const CURRENT_FORMS = [gfxreconstruct10, expanded, renderDoc];
export const GFXRECONSTRUCT_FORMS = [gfxreconstruct09, gfxreconstruct10];

export const audited = (frame) => auditFrame(frame, { device: 'quest3' });

const STATED = [
  'call',
  'handle',
  'externalBecause',
  'presented',
  'capturedFrames',
  'otherFrames',
  'needlessBits',
  'neededBits',
];

/** A frame without the keys that only say where a thing is in the capture, or why it is as it is. */
export const plain = (frame) =>
  JSON.parse(JSON.stringify(frame, (key, value) => (STATED.includes(key) ? undefined : value)));

/** Imports a scene in every form, checks that all agree, and gives the result with ways to look at it. */
export function imported(scene, { forms = [gfxreconstruct09, ...CURRENT_FORMS], frame: wanted } = {}) {
  const [first, ...others] = forms.map((form) => importCapture(form(scene), { frame: wanted }));
  for (const other of others) expect(other).toEqual(first);
  const { frame, notes } = first;
  return {
    ...plain(frame),
    frame,
    notes: notes.join('\n'),
    pass: (wantedName) => plain(frame).passes.find(({ name }) => name === wantedName),
    names: frame.passes.map(({ name }) => name),
    externals: Object.keys(frame.resources).filter((name) => frame.resources[name].external),
    get findings() {
      return audited(frame).findings;
    },
    /** But for dead passes, whose needless stores say as much. */
    get certain() {
      return audited(frame)
        .findings.filter(({ certain, kind }) => certain && kind !== 'dead-pass')
        .map(({ kind, resource }) => `${kind} ${resource}`);
    },
  };
}
