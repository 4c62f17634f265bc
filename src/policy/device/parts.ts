/** The parts that need a device. */

export { adpf } from './adpf.js';
export { eas } from './eas.js';
export { poet } from './poet.js';
export { schedDeadline } from './sched-deadline.js';
export { limits, pin, teo, uclamp } from './settings.js';
