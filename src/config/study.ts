import Type, { type Static } from 'typebox';
import type { Machine } from '../machine/schema.js';
import { MAX_FRAMES } from '../workload/schema.js';
import type { Workload } from '../workload/workload.js';
import type { Deadline } from './deadline.js';
import { type Published, PublishedSchema } from './figures.js';
import { count, name, record } from './schema-parts.js';
import { type Sweep, SweepSchema } from './sweeps.js';

export type Reference = string | Record<string, unknown>;

const reference = (what: string): Type.TUnsafe<Reference> =>
  Type.Unsafe<Reference>({
    type: ['string', 'object'],
    description: `A built-in ${what}, the path of a file, or settings written in place, which may extend either.`,
  });

export const StudyFileSchema = record({
  name: name(),
  description: Type.Optional(Type.String()),
  workloads: Type.Array(reference('workload'), { description: 'What to run.', minItems: 1 }),
  policies: Type.Array(Type.String(), { description: 'Each runs on every workload.', minItems: 1 }),
  machine: reference('machine'),
  deadline: reference('deadline'),
  input: Type.Optional(Type.String({ description: 'Audio or video for every workload.', minLength: 1 })),
  frames: Type.Optional(count("Replaces every workload's own count.", 1, MAX_FRAMES)),
  seed: count('Chooses the generated clips.', 0, 2 ** 32 - 1),
  sweeps: Type.Optional(Type.Array(SweepSchema, { description: 'Further runs, with settings varied.' })),
  published: Type.Optional(PublishedSchema),
});

export type StudyFile = Static<typeof StudyFileSchema>;

export const STUDY_DEFAULTS: Partial<StudyFile> = {
  name: 'custom',
  policies: [
    'base',
    'inter',
    'intra',
    'inter+intra',
    'dvs',
    'inter+dvs',
    'intra+dvs',
    'inter+intra+dvs',
    'oracle+intra+dvs',
  ],
  machine: 'r10k',
  deadline: 'tight',
  seed: 1,
};

/** A study with every name, file and override resolved. It is a valid study file too. */
export interface Study {
  readonly name: string;
  readonly workloads: readonly Workload[];
  readonly policies: readonly string[];
  readonly machine: Machine;
  readonly deadline: Deadline;
  readonly input?: string;
  readonly seed: number;
  readonly sweeps?: readonly Sweep[];
  readonly published?: Published;
}
