/** The files that each command writes, and how to recognise them. A file that is recognised here must stay so. */

import { readFileSync, statSync } from 'node:fs';
import type { OutputKind, OutputSet } from '../base/files/output-folder.js';
import { readRange } from '../base/files/read-range.js';
import { unicodeEncodingOf } from '../base/files/text.js';

/** These limits are enough for the whole of any file that has to be searched, and for a signature. */
const MOST_READ_BYTES = 1 << 25;
const HEAD_BYTES = 4096;

function textOf(path: string, mostBytes: number): string {
  const isWhole = statSync(path).size <= mostBytes;
  const bytes = isWhole ? readFileSync(path) : readRange(path, { start: 0, end: mostBytes });
  return new TextDecoder(unicodeEncodingOf(bytes)).decode(bytes);
}

/** The log of `measure`, whose name is frames.csv too unless the user chooses another. */
const MEASURED_LOG = /^frame,type,bytes,time_ms,clock_mhz,cycles,timed_by/;

function isAnyOfOurs(path: string): boolean {
  const kinds = [COMPARED_RUN_SET, HISTORY_SET, TUNE_SET].flatMap((set) => set.kinds);
  // Results come last, since a file that is not JSON makes their test throw.
  return MEASURED_LOG.test(textOf(path, HEAD_BYTES)) || [...kinds.slice(1), kinds[0]].some((kind) => kind.isOurs(path));
}

function startingWith(name: OutputKind['name'], start: RegExp, later?: RegExp): OutputKind {
  return {
    name,
    isOurs: (path) => start.test(textOf(path, HEAD_BYTES)) && (!later || later.test(textOf(path, MOST_READ_BYTES))),
    isOfOtherKind: isAnyOfOurs,
  };
}

/** Results, a baseline or a shard. A formatter may have sorted the keys of one that is kept in a repository. */
export function storedResults(name: string): OutputKind {
  const asWritten = startingWith(name, /^\s*\{\s*"formatVersion":\s*\d+,\s*"modelVersion":/);
  const hasKeys = (path: string): boolean => {
    const parsed = JSON.parse(textOf(path, MOST_READ_BYTES));
    return ['formatVersion', 'modelVersion', 'config'].every((key) => key in parsed);
  };
  return { name, isOurs: (path) => asWritten.isOurs(path) || hasKeys(path), isOfOtherKind: isAnyOfOurs };
}

const page = (name: string): OutputKind =>
  startingWith(name, /^<!doctype html>.*http-equiv="Content-Security-Policy".*<title>Framewatt: /s);
const charts = (name: RegExp): OutputKind =>
  startingWith(name, /^<svg xmlns="[^"]+" class="chart" role="img" /, /<rect class="paper" /);

const REPORT_FILES: readonly OutputKind[] = [
  page('report.html'),
  startingWith('report.md', /^# Framewatt: /, /^## Repeat this run\r?$/m),
  startingWith('runs.csv', /^workload,policy,machine,(sweep,value,)?frames,(instructions,)?cycles,/),
  startingWith('frames.csv', /^workload,policy,machine,(sweep,value,)?frame(,type,|\r?\n)/),
  charts(
    /^(energy|pareto|oracle-gap|slack|frame-(times|cluster|sleep|temperature)|(frame|inside)-(frequency|window|units))\.svg$/,
  ),
  charts(/^(queue-energy|clusters|domain-energy|domain-states-\d+|sweep-\d+-(energy|time|misses))\.svg$/),
];

const COMPARISON_FILES: readonly OutputKind[] = [
  startingWith('comparison.txt', /^Against the baseline: Allowed: /),
  startingWith('comparison.md', /^## Framewatt: (Regression|No regression|No verdict) in /),
  startingWith('junit.xml', /^<\?xml[^>]*>\s*<testsuites name="framewatt" /),
  startingWith('benchmark.json', /^\[\s*\{\s*"name": ".* \/ .* \/ energy",\s*"unit": "J",/),
  startingWith('bencher.json', /^\{\s*".* \/ .*": \{\s*"energy": \{\s*"value":/),
];

const RUN_FILES: readonly OutputKind[] = [storedResults('results.json'), ...REPORT_FILES];

/** Where the runs that finished go when others fail. */
export const PARTIAL_FOLDER = 'partial';

export const REPORT_SET: OutputSet = { kinds: REPORT_FILES };
export const COMPARISON_SET: OutputSet = { kinds: COMPARISON_FILES };
export const RUN_SET: OutputSet = {
  kinds: RUN_FILES,
  outdates: { '.': COMPARISON_FILES, [PARTIAL_FOLDER]: RUN_FILES },
};
export const COMPARED_RUN_SET: OutputSet = { ...RUN_SET, kinds: [...RUN_FILES, ...COMPARISON_FILES] };

export const HISTORY_SET: OutputSet = {
  kinds: [
    page('history.html'),
    startingWith('history.md', /^# Framewatt: history\s+### From first to last/),
    startingWith('history.csv', /^results,workload,policy,frames,energyJ,/),
    charts(/^history-\d+-(energy|cycles|misses)\.svg$/),
  ],
};

export const TUNE_SET: OutputSet = {
  kinds: [
    startingWith('tune.json', /^\s*\{\s*"tuneVersion":\s*\d+,/),
    startingWith('apply.sh', /^#!\/bin\/sh\r?\n# Framewatt: applies /),
    page('tune.html'),
    startingWith('tune.md', /^# Framewatt: tuning /),
    charts(/^tune-(trials|near-bound|held-out)\.svg$/),
  ],
};

/** A baseline or a shard, which is one file. */
export function storedSet(name: string): OutputSet {
  return { kinds: [storedResults(name)] };
}
