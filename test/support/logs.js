import { expect } from 'vitest';
import { resolveReplay } from '../../dist/index.js';
import { replayBench, TABLE } from './replay.js';

/** Irregular times in milliseconds, as a real log has. */
export const WORK_MS = [6.509, 2.381, 2.29, 4.269, 2.048, 2.448, 4.001, 2.308, 5.117, 2.533, 2.164, 3.972];

export const table = (header, rowOf, work = WORK_MS) =>
  `${header}\n${work.map((ms, at) => `${[rowOf(ms, at)].flat().join('\n')}\n`).join('')}`;

export const inNs = (ms) => Math.round(ms * 1e6);
export const inUs = (ms) => Math.round(ms * 1e3);

/** The little cores do half the work in a cycle. CPUs 0 and 1 are little, and 2 is big. */
export const TWO_CLUSTERS = {
  name: 'duo',
  clusters: [
    { name: 'little', core: 'cortex-a55', capacity: 1, count: 2, points: [{ frequencyMhz: 1000, activeW: 0.1 }] },
    { name: 'big', core: 'cortex-a76', capacity: 2, points: [{ frequencyMhz: 1000, activeW: 1 }] },
  ],
};

/** Resolves replays of logs that were measured at 1 GHz, where a million cycles are a millisecond. */
export function logBench(folder) {
  const { saved } = replayBench(folder);
  const opp = saved('opp.csv', TABLE);
  const resolved = (contents, request = {}) => {
    const [file, ...moreFiles] = [contents].flat().map((text, at) => saved(`${'abc'[at]}.csv`, text));
    const usual = { opp: request.device ? undefined : opp, measuredAt: '1GHz', deadline: '60fps' };
    return resolveReplay({ file, moreFiles, ...usual, policies: ['performance'], ...request });
  };
  /** The refusal, or else all the warnings. */
  const outcomeOf = (contents, request) => {
    try {
      const replay = resolved(contents, request);
      const logs = [replay.log, ...replay.moreLogs];
      const ms = logs.flatMap(({ cycles }) => [...cycles].map((count) => Number((count / 1e6).toPrecision(9))));
      return { replay, ms, said: [replay, ...replay.moreLogs].flatMap(({ warnings }) => warnings).join('\n') };
    } catch (error) {
      expect(error.name, error.stack).toBe('InputError');
      return { isRefused: true, said: error.message };
    }
  };
  return { resolved, outcomeOf };
}
