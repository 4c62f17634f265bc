import Type from 'typebox';
import { count, name } from '../config/schema-parts.js';

export const MAX_FRAMES = 1_000_000;

/** What every kind of workload has. */
export const workloadBasics = {
  name: name(),
  description: Type.Optional(Type.String()),
  frames: count('How many frames to run.', 1, MAX_FRAMES),
};
