import { readFileSync } from 'node:fs';

export const storedText = readFileSync(new URL('../fixtures/format-1/results.json', import.meta.url), 'utf8');

/** Two workloads of three frames, each under base, inter+intra+dvs and oracle+dvs. */
export const storedResults = () => JSON.parse(storedText);

export const HOSTILE_NAME = '=</pre></script><script>window.hacked=1</script> | *b* [a](http://x) ``` ",\n\u001b[2J';

/** Every name that a user chooses is `name`, or starts with it. */
export function resultsNamed(name) {
  const results = JSON.parse(
    storedText.replace(/"(gsm-dec|r10k|custom|tight|inter\+intra\+dvs|P)"/g, () => JSON.stringify(name)),
  );
  const { workloads, runs } = results;
  results.sweeps = [{ name, vary: [name], points: [name, `${name}2`].map((value) => ({ value, workloads, runs })) }];
  return results;
}

/** One workload of 100 frames, with a run for each `[policy, joules, misses]`. */
export function resultsOf(...standings) {
  const results = storedResults();
  const [run] = results.runs;
  results.workloads = [{ ...results.workloads[0], frames: 100, requestedFrames: 100, oracle: undefined }];
  results.config.policies = standings.map(([policy]) => policy);
  results.runs = standings.map(([policy, energyJ, misses = 0]) => ({
    ...run,
    policy,
    summary: { ...run.summary, frames: 100, energyJ, misses, missRate: misses / 100, oracleGap: undefined },
  }));
  return results;
}

/** The first workload with `count` frames in each run. The middle one is the only miss, at twice the deadline. */
export function longResults(count) {
  const results = storedResults();
  const [{ deadlineS, name }] = results.workloads;
  results.workloads = [{ ...results.workloads[0], frames: count, requestedFrames: count }];
  results.runs = results.runs
    .filter(({ workload }) => workload === name)
    .map((run) => ({
      ...run,
      summary: { ...run.summary, frames: count, misses: 1, missRate: 1 / count },
      frames: Array.from({ length: count }, (_, index) => {
        const missed = index === count / 2;
        const timeS = deadlineS * (missed ? 2 : 0.3 + ((index * 7919) % 1000) / 2000);
        return { ...run.frames[0], type: 'IPB'[index % 3], timeS, missed, frequencyHz: 1e8 + 1e3 * index };
      }),
    }));
  return results;
}
