import { readFrameLog } from '../../dist/workload/logs/frame-log.js';
import { replayBench } from './replay.js';

const rounded = (values, scale) => values && [...values].map((value) => Number((value * scale).toFixed(6)));

/** The sets of options that a message offers, one for each run of flags in it. */
export function optionsIn(message) {
  const flag = /--(where|column) (?:'([^']*)'|([^\s;,]+))/g;
  return [...message.matchAll(new RegExp(`(${flag.source} ?)+`, 'g'))].map(([flags]) => {
    const options = { where: [] };
    for (const [, name, quoted, plain] of flags.matchAll(flag)) {
      if (name === 'where') options.where.push(quoted ?? plain);
      else options[name] = quoted ?? plain;
    }
    return options;
  });
}

/** A log with its times in milliseconds. At 1 GHz a millisecond is a million cycles. */
export function logAt(path, options) {
  const log = readFrameLog(path, { measuredAt: '1GHz', ...options });
  return {
    ...log,
    workMs: rounded(log.cycles, 1e-6),
    periodsMs: rounded(log.periodsS, 1e3),
    deadlinesMs: rounded(log.deadlinesS, 1e3),
    warned: log.warnings.join('\n'),
  };
}

/** Returns what reads a log from its contents, and what gives the message with which one is refused. */
export function logBench(folder) {
  const { saved } = replayBench(folder);
  const read = (contents, options, name = 'log') => logAt(saved(name, contents), options);
  const refusalOf = (...args) => {
    try {
      read(...args);
    } catch (error) {
      if (error.name === 'InputError') return error.message;
      throw error;
    }
    throw new Error('the log was accepted');
  };
  /** The work that each proposal in the refusal leads to. */
  const proposedWorkMs = (contents) => optionsIn(refusalOf(contents)).map((options) => read(contents, options).workMs);
  return { read, refusalOf, proposedWorkMs };
}
