/** What a user's part gets from `import ... from 'framewatt'`, wherever its file is. */

export type { Controller, CoreControls, CounterName } from '../core/controller.js';
export type { Frequencies } from '../machine/frequencies.js';
export type { Resources } from '../machine/resources.js';
export { configurationsOf } from './configurations.js';
export { fraction, oneOf, quantity, wholeNumber } from './parameters.js';
export type { ClusterInfo } from './part.js';
export {
  definePart,
  type FrameInfo,
  type FrameOutcome,
  type FramePlan,
  type FrameProgress,
  type FrequencyRequest,
  type FrequencyRequest as Pace,
  type PartContext,
  type PolicyHooks,
  type PolicyPart,
  type Timer,
} from './part.js';
export { levelsOf } from './window-levels.js';
