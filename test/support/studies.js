/** Studies that share their threads, since starting one takes longer than most tests' own work. */

import * as framewatt from '../../dist/index.js';

const SHARED = { jobs: 1, keepThreads: true };

export const runStudy = (study, options) => framewatt.runStudy(study, { ...SHARED, ...options });
export const writeTrace = (request, path, options) => framewatt.writeTrace(request, path, { ...SHARED, ...options });
