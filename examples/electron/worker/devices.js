// The devices that the page offers: tilekit's own profiles, those that are dropped, and the GPU of this machine.
const { deviceNames, fileKind, modelDevice, open } = require('tilekit');

const THIS_GPU = 'this GPU';

/**
 * It is closed when the worker ends.
 * @type {import('tilekit').Gpu | undefined}
 */
let gpu;

/** @returns {DeviceEntry[]} */
function devices() {
  const profiles = deviceNames().map((name) => modelDevice(name).profile);
  return [...profiles.map(({ name, eyeBuffer }) => ({ name, eyeBuffer })), { name: THIS_GPU }];
}

/**
 * @param {Uint8Array} head
 * @returns {boolean}
 */
function isProfile(head) {
  return fileKind(head) === 'profile';
}

/**
 * @param {Uint8Array} profile
 * @returns {{ gpu: string }}
 */
function profiledGpu(profile) {
  return { gpu: modelDevice(profile).profile.gpu };
}

/**
 * @param {ChosenDevice} name
 * @returns {import('tilekit').TileDevice}
 */
function deviceCalled(name) {
  if (name !== THIS_GPU) return modelDevice(name);
  gpu ??= open();
  return gpu;
}

module.exports = { devices, deviceCalled, isProfile, profiledGpu };
