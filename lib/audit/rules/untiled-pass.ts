import type { TileDevice } from '../../model/profiles/device.js';
import type { Auditor } from '../auditor.js';

/** Zink marks nearly every pipeline so, and nothing suggests that Qualcomm's driver minds. */
const TURNIP_ONLY = ['feedbackLoop'];

/** A pass that Turnip draws straight to memory. What that costs depends on its overdraw, so it has no bytes. */
export function untiledPass(auditor: Auditor, position: number, { profile }: TileDevice): void {
  const causes = [...new Set(auditor.view.at(position).untiledBy)].filter(
    (cause) => profile.turnip || !TURNIP_ONLY.includes(cause),
  );
  const at = auditor.view.at(position).accesses.find(({ by }) => by === 'attachment');
  if (!at || causes.length === 0) return;
  auditor.report({
    kind: 'untiled-pass',
    at,
    bytes: 0,
    reasons: [{ kind: 'untiled', pass: auditor.view.name(position) }],
    changes: causes.map((cause) => ({ kind: 'allow-tiling', cause })),
    doubt: !profile.turnip && { kind: 'not-turnip' },
  });
}
