export { clustered, clusteredBanked } from './clustered.js';
export { cortexA72, cortexA76, cortexX1 } from './cortex-big.js';
export { cortexA53, cortexA55 } from './cortex-little.js';
export { gals, galsCritical } from './gals.js';
export { p6 } from './p6.js';
export { r10k } from './r10k.js';
export { zen5 } from './zen5.js';
