// Turnip, the open Adreno driver, over Mesa's stand-in for the kernel's. It compiles and records as on the real chip,
// and executes nothing. It exists only in the Debian 13 root: see scripts/debian13.js.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { ROOT, SYSTEM } from './environment.js';

const SHIM = `${SYSTEM}/usr/lib/x86_64-linux-gnu/libfreedreno_noop_drm_shim.so`;

export const MISSING_TURNIP = !(SYSTEM && existsSync(SHIM)) && 'Turnip is missing: run this with scripts/debian13.js';

/** The chips that the shim can pose as. */
export const TURNIP_CHIPS = [660, 730, 735, 740, 750, 830];

/** A row of the shim's table of chips, which is all that it tells the driver of one. */
const rowOf = (chipId, chip, gmem) => Buffer.from(Uint32Array.of(chipId, 0, chip, gmem).buffer);

let shimFor735;

/** The driver knows the Adreno 735 and the shim does not, so a copy of the shim has it in the 740's row. */
function shimOf(chip) {
  if (chip !== 735) return SHIM;
  if (shimFor735) return shimFor735;
  const shim = readFileSync(SHIM);
  const at = shim.indexOf(rowOf(0x43050a01, 740, 3 << 20));
  if (at < 0) throw new Error("The shim's table of chips has changed. If it now has the 735, use it as it is.");
  rowOf(0x43030b00, 735, 1536 << 10).copy(shim, at);
  mkdirSync(`${ROOT}out`, { recursive: true });
  shimFor735 = `${ROOT}out/turnip-shim-735.so`;
  // Another test file may be running the last copy.
  writeFileSync(`${shimFor735}.${process.pid}`, shim);
  renameSync(`${shimFor735}.${process.pid}`, shimFor735);
  return shimFor735;
}

/** For a child process, since the shim must be loaded before the C library. */
export function turnipEnvironment(chip, { validation = false } = {}) {
  return {
    VK_ICD_FILENAMES: `${SYSTEM}/usr/share/vulkan/icd.d/freedreno_icd.json`,
    VK_INSTANCE_LAYERS: validation ? 'VK_LAYER_KHRONOS_validation' : '',
    FD_GPU_ID: `${chip}`,
    LD_PRELOAD: shimOf(chip),
  };
}
