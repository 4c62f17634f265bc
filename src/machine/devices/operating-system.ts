/** What a device's operating system lets a user set. It changes no run, only what is recommended and searched. */

import type { Static } from 'typebox';
import { record } from '../../base/settings/schema-parts.js';
import Type from '../../base/settings/typebox.js';

/** Each is named after the policy part that needs it. */
const FEATURES = {
  performance: 'The cpufreq governor.',
  powersave: 'The cpufreq governor.',
  ondemand: 'The cpufreq governor.',
  conservative: 'The cpufreq governor.',
  schedutil: 'The cpufreq governor.',
  userspace: 'The cpufreq governor.',
  eas: 'Energy-aware scheduling (CONFIG_ENERGY_MODEL).',
  uclamp: 'Utilization clamping (CONFIG_UCLAMP_TASK).',
  teo: 'The idle governor (CONFIG_CPU_IDLE_GOV_TEO).',
  pin: 'CPU affinity that stays as it is set.',
  limits: 'scaling_min_freq and scaling_max_freq that stay as they are set.',
  adpf: "Android's performance hint API.",
  'sched-deadline': 'SCHED_DEADLINE, for an application.',
} as const;

export type SystemFeature = keyof typeof FEATURES;
export const SYSTEM_FEATURES = Object.keys(FEATURES) as readonly SystemFeature[];

const featureFlags = Object.fromEntries(
  Object.entries(FEATURES).map(([feature, description]) => [feature, Type.Optional(Type.Boolean({ description }))]),
) as Record<SystemFeature, Type.TOptional<Type.TBoolean>>;

export const OperatingSystemSchema = record({
  name: Type.Optional(Type.String({ description: 'What reports call it, such as Android.', maxLength: 100 })),
  has: Type.Optional({ ...record(featureFlags), description: 'It has whatever is not given as false.' }),
  defaultPolicy: Type.Optional(
    Type.String({ description: 'What runs if nothing is set; eas+schedutil if left out.', minLength: 1 }),
  ),
  defaultNote: Type.Optional(
    Type.String({ description: 'How the real default differs from that policy. Reports print it beside the default.' }),
  ),
});

export type OperatingSystem = Static<typeof OperatingSystemSchema>;

/** From arch/arm64/configs/gki_defconfig of Android's common kernel. */
export const ANDROID: OperatingSystem = { name: 'Android', has: { ondemand: false, userspace: false } };

/** From the configuration of Debian's Linux 6.12 for arm64. */
export const DEBIAN: OperatingSystem = { name: 'Debian', has: { uclamp: false, teo: false, adpf: false } };
