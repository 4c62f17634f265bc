import { extname } from 'node:path';
import { InputError } from '../base/errors.js';
import { requireOutputFolder } from '../base/files/output-folder.js';
import { readRange } from '../base/files/read-range.js';
import { requireReadableFile } from '../base/files/readable-file.js';
import { counted, percent, withUnit } from '../base/format.js';
import { partFilesIn } from '../policy/syntax.js';
import { terminalLines } from '../report/grid.js';
import { TUNE_SET } from '../report/output-sets.js';
import { renderTuning, writeTuning } from '../report/tune/outputs.js';
import { withDeadlinesOf } from '../results/baseline.js';
import { deadlinesOf } from '../results/config/replay.js';
import { inputFilesOf, type Study } from '../results/config/study.js';
import { builtInNames } from '../study/request/catalog.js';
import { resolveStudy } from '../study/request/resolve.js';
import { type Replay, resolveReplay } from '../study/request/resolve-replay.js';
import { type TrialProgress, type TuneOptions, tune as tunePolicies } from '../study/tune/tune.js';
import { baselineOf } from './present.js';
import type { ReplayFlags } from './replay.js';
import type { RunFlags } from './run.js';
import { notify, supervised } from './supervise.js';
import { warn } from './warn.js';
import { announce } from './written.js';

export interface TuneFlags
  extends Omit<RunFlags, keyof ReplayFlags | 'shard' | 'queue'>,
    ReplayFlags,
    Pick<TuneOptions, 'maxMissRate' | 'trials' | 'seed' | 'ownParameters' | 'margin'> {
  readonly policy: string[];
  readonly heldOut?: number;
  readonly range?: string[];
  readonly verbose?: boolean;
}

/** The flags that were given, of those that only one of the two commands has. */
export interface OwnFlags {
  readonly run: readonly string[];
  readonly replay: readonly string[];
}

const STUDY_HEAD_BYTES = 1 << 16;
/** A log gets this many lines of progress for each policy. */
const PROGRESS_LINES = 5;

/** Some logs are JSON too, and have none of a study's keys. */
function isStudy(name: string): boolean {
  if (builtInNames('study').includes(name) || /^\.(ya?ml|jsonc)$/i.test(extname(name))) return true;
  if (extname(name).toLowerCase() !== '.json') return false;
  requireReadableFile(name);
  const head = new TextDecoder().decode(readRange(name, { start: 0, end: STUDY_HEAD_BYTES }));
  return /"(extends|workloads|policies|machine|device|deadline)"\s*:/.test(head);
}

async function studyOf(files: readonly string[], flags: TuneFlags, own: OwnFlags): Promise<Study> {
  if (own.replay.length > 0)
    throw new InputError(
      `${own.replay[0]} is for a log of frames; name one, as in framewatt tune frames.csv, or leave it out`,
    );
  if (files.length > 1) throw new InputError(`${files[0]} is a study, and tune takes one; remove ${files[1]}`);
  const study = resolveStudy({
    ...flags,
    study: files[0],
    workloads: flags.workload,
    policies: flags.policy,
    onWarning: warn,
  });
  requireOutputFolder(flags.out, TUNE_SET, inputFilesOf(study));
  const baseline = await baselineOf(flags);
  return baseline ? withDeadlinesOf(baseline, study) : study;
}

async function replayOf([file, ...moreFiles]: readonly string[], flags: TuneFlags, own: OwnFlags): Promise<Replay> {
  if (own.run.length > 0)
    throw new InputError(`${own.run[0]} is for a simulated workload, and ${file} is taken as a log; keep one of them`);
  const inputs = [file, moreFiles, flags.opp ?? [], flags.device ?? [], flags.policy.flatMap(partFilesIn)].flat();
  requireOutputFolder(flags.out, TUNE_SET, inputs);
  const baseline = await baselineOf(flags);
  const deadline = flags.deadline ?? (baseline && deadlinesOf(baseline.config));
  const replay = resolveReplay({ ...flags, file, moreFiles, policies: flags.policy, deadline });
  const warnings = [replay, ...(replay.moreLogs ?? [])].flatMap((one) => one.warnings);
  process.stderr.write(terminalLines(warnings.map((warning) => `framewatt: warning: ${warning}`)));
  return baseline ? { ...replay, config: withDeadlinesOf(baseline, replay.config) } : replay;
}

/** A log cannot show the bar, so it gets a line now and then. */
function progressLines(): (progress: TrialProgress) => void {
  let last = '';
  return ({ policy, done, planned, best: { searched } }) => {
    const step = Math.floor((PROGRESS_LINES * done) / planned);
    if (step === 0 || last === `${policy} ${step}`) return;
    last = `${policy} ${step}`;
    const best = `${withUnit(searched.energyJ, 'J')} at ${percent(searched.worstMissRate, 2)} misses`;
    notify(`${policy}: ${counted(done)} of ${counted(planned)} trials; the best so far takes ${best}`);
  };
}

export async function tune(files: readonly string[], flags: TuneFlags, own: OwnFlags): Promise<void> {
  const isReplay = files.length > 0 && !isStudy(files[0]);
  const request = await (isReplay ? replayOf : studyOf)(files, flags, own);
  const { jobs, cache, rerun, maxMissRate, heldOut: heldOutShare, trials, seed, range: ranges, ownParameters } = flags;
  const onTrials = process.stderr.isTTY ? undefined : progressLines();
  const chosen = { jobs, cache, rerun, maxMissRate, heldOutShare, trials, seed, ranges, ownParameters, onTrials };
  // The flag can only turn the margin off; otherwise it goes by whether frames are held out.
  const margin = flags.margin === false ? false : undefined;
  const tuned = await supervised(
    (options) => tunePolicies(request, { ...options, ...chosen, margin }),
    'interrupted; nothing was written',
  );
  process.stdout.write(renderTuning(tuned, flags.verbose));
  announce(writeTuning(tuned, flags.out, flags.summaryOnly));
}
