import { isDevice, type Target } from '../../machine/target.js';
import { withDefaults } from '../../policy/device/device-policy.js';
import { parsePolicy } from '../../policy/parse.js';
import type { UserParts } from '../../policy/user/load.js';
import type { Application } from './format.js';

/** The shell lines for a policy, if Linux has any of its parts. */
export function applicationOf(policy: string, target: Target, userParts?: UserParts): Application | undefined {
  const named = parsePolicy(policy, userParts);
  // Of what a device has unasked, only the governor is commonly another on a real one.
  const parts = (isDevice(target) ? withDefaults(named) : named).filter(
    (one) => named.includes(one) || one.part.controls?.includes('frequency'),
  );
  // The governor goes first, since Linux schedules by energy only under schedutil.
  const lines = parts
    .toSorted(
      (a, b) => Number(!a.part.controls?.includes('frequency')) - Number(!b.part.controls?.includes('frequency')),
    )
    .flatMap(({ part, parameters }) => part.shellLines?.({ target, parameters }) ?? []);
  const partsWithoutLines = parts.filter(({ part }) => !part.shellLines).map(({ spelling }) => spelling);
  return lines.length > 0 ? { lines, partsWithoutLines } : undefined;
}
