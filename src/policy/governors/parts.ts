/** The parts that are Linux's cpufreq governors. */

export { conservative } from './conservative.js';
export { ondemand } from './ondemand.js';
export { performance } from './performance.js';
export { powersave } from './powersave.js';
export { schedutil } from './schedutil.js';
export { userspace } from './userspace.js';
