// The model's calls as `tilekit` offers them: there a `device` may also be the path of a profile.

import { profileDevice } from '../model/profiles/device.js';
import * as model from '../pure.js';
import { isProfilePath, loadProfile } from './profile.js';

function withDeviceRead<T>(options: T): T {
  const { device } = Object(options);
  return isProfilePath(device) ? { ...options, device: profileDevice(loadProfile(device)) } : options;
}

function readingDevice<F extends (subject: never, options: never) => unknown>(call: F): F {
  return ((subject, options) => call(subject, withDeviceRead(options))) as F;
}

export const adviseTiles = readingDevice(model.adviseTiles);
export const auditFrame = readingDevice(model.auditFrame);
export const auditHtml = readingDevice(model.auditHtml);
export const execHtml = readingDevice(model.execHtml);
export const parseTrace = readingDevice(model.parseTrace);
export const planFrame = readingDevice(model.planFrame);
export const planHtml = readingDevice(model.planHtml);
export const resolutionLadder = readingDevice(model.resolutionLadder);
export const suggestSizes = readingDevice(model.suggestSizes);
export const tilesHtml = readingDevice(model.tilesHtml);
export const traceHtml = readingDevice(model.traceHtml);

export const modelDevice: typeof model.modelDevice = (device) => profileDevice(loadProfile(device));

export type TraceReader = model.TraceReader;
export const TraceReader = new Proxy(model.TraceReader, {
  construct: (reader, [options], target) => Reflect.construct(reader, [withDeviceRead(options)], target),
});
