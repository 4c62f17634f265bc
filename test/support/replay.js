import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { resolveReplay, runReplay } from '../../dist/index.js';

/** Power grows with the square of the frequency, so a cycle costs 0.1, 0.2, 0.3 and 0.4 nJ. */
export const TABLE = 'frequency_mhz,power_mw\n250,25\n500,100\n750,225\n1000,400\n';

export const megacycles = (counts) => `cycles\n${counts.map((count) => Math.round(count * 1e6)).join('\n')}\n`;

/** Returns what saves a file in `folder`, and what replays the text of two files under a 10 ms deadline. */
export function replayBench(folder) {
  const saved = (name, contents) => {
    writeFileSync(join(folder, name), contents);
    return join(folder, name);
  };
  const resolved = (frames, { table = TABLE, ...request } = {}) =>
    resolveReplay({ file: saved('frames.csv', frames), opp: saved('opp.csv', table), deadline: '10ms', ...request });
  const replay = (frames, request) => runReplay(resolved(frames, request));
  const runOf = async (policy, frames, request) => (await replay(frames, { ...request, policies: [policy] })).runs[0];
  return { saved, resolved, replay, runOf };
}

/** One value of each frame, scaled and rounded for comparing. */
export const each = ({ frames }, key, scale = 1) => frames.map((frame) => Number((frame[key] * scale).toFixed(6)));
