import type { Static } from 'typebox';
import { count, inUnit, name, positive, record } from '../../base/settings/schema-parts.js';
import Type from '../../base/settings/typebox.js';
import type { Deadline } from '../../engine/deadline.js';
import type { Device } from '../../machine/devices/schema.js';
import type { Machine } from '../../machine/schema.js';
import { CodecWorkloadSchema } from '../../workload/codec/schema.js';
import { usersFilesOf } from '../../workload/files.js';
import { MAX_FRAMES, MAX_WARMUP_FRAMES } from '../../workload/schema.js';
import type { Workload } from '../../workload/workload.js';
import { type FixedDeadline, FixedDeadlinesSchema } from './fixed-deadlines.js';
import { type Published, PublishedSchema } from './published.js';
import { type Sweep, SweepSchema } from './sweeps.js';
import { type Thresholds, ThresholdsSchema } from './thresholds.js';

export type Reference = string | Record<string, unknown>;

const reference = (what: string, others = ''): Type.TUnsafe<Reference> =>
  Type.Unsafe<Reference>({
    type: ['string', 'object'],
    description: `A built-in ${what}, ${others}the path of a file, or settings written in place, which may extend either.`,
  });

export const StudyFileSchema = record({
  name: name(),
  description: Type.Optional(Type.String()),
  workloads: Type.Array(reference('workload'), { description: 'What to run.', minItems: 1 }),
  policies: Type.Array(Type.String(), { description: 'Each runs on every workload.', minItems: 1 }),
  machine: reference('machine'),
  device: Type.Optional(reference('device')),
  concurrent: Type.Optional(Type.Boolean({ description: 'On a device, runs the workloads at the same time.' })),
  durationS: Type.Optional(inUnit('s', positive('On a device, repeats or cuts the frames to last this long.', 1e6))),
  fidelity: Type.Optional(
    Type.Enum(['exact', 'sampled'], {
      description: 'Whether every operation is simulated. If left out it is, but for large work on a device.',
    }),
  ),
  deadline: reference('deadline', 'a duration with its unit (16.7ms, 60fps), '),
  fixedDeadlines: Type.Optional(FixedDeadlinesSchema),
  maxMissRate: Type.Optional(
    Type.Number({
      description: "The share of each workload's frames that the recommended policy may miss; 0.01 is 1%.",
      minimum: 0,
      maximum: 1,
    }),
  ),
  input: Type.Optional(Type.String({ description: 'Audio or video for every workload.', minLength: 1 })),
  track: CodecWorkloadSchema.properties.track,
  frames: Type.Optional(count("Replaces every workload's own count.", 1, MAX_FRAMES)),
  warmupFrames: Type.Optional(count("Replaces every workload's own warm-up.", 0, MAX_WARMUP_FRAMES)),
  seed: count('Chooses the generated clips.', 0, 2 ** 32 - 1),
  sweeps: Type.Optional(Type.Array(SweepSchema, { description: 'Further runs, with settings varied.' })),
  published: Type.Optional(PublishedSchema),
  thresholds: Type.Optional(ThresholdsSchema),
});

export type StudyFile = Static<typeof StudyFileSchema>;

/** A study with every name, file and override resolved. */
export interface Study {
  readonly name: string;
  readonly workloads: readonly Workload[];
  readonly policies: readonly string[];
  /** On a device, this is its fastest core. */
  readonly machine: Machine;
  readonly device?: Device;
  readonly concurrent?: boolean;
  readonly durationS?: number;
  readonly fidelity?: StudyFile['fidelity'];
  readonly deadline: Deadline;
  readonly fixedDeadlines?: readonly FixedDeadline[];
  readonly maxMissRate?: number;
  readonly input?: string;
  readonly seed: number;
  readonly sweeps?: readonly Sweep[];
  readonly published?: Published;
  readonly thresholds?: Thresholds;
  /** The paths of the users' parts that the policies name, by their spelling. Results leave them out. */
  readonly partFiles?: Readonly<Record<string, string>>;
}

/** The user's files that a study's runs read. */
export function inputFilesOf({ workloads, input, seed, partFiles = {} }: Study): string[] {
  const files = workloads.flatMap((manifest) =>
    usersFilesOf(manifest, { inputPath: input ?? ('input' in manifest ? manifest.input : undefined), seed }),
  );
  return [...files, ...Object.values(partFiles)];
}
