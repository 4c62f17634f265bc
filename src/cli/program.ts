// Commands load their code when they run, so that --help answers at once.

import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../base/errors.js';
import { printable } from '../base/format.js';
import { packagePath } from '../base/package-path.js';
import { withoutPasswords } from '../study/queue/address.js';
import type { CompareFlags } from './compare.js';
import { ExitStatus } from './exit-status.js';
import { commaList, count, factor, jobCount, repeated, shardChoice, share, wholeNumber } from './flag-values.js';
import type { InspectFlags } from './inspect.js';
import type { ListFlags } from './list.js';
import type { MeasureFlags } from './measure.js';
import type { OutputFlags } from './present.js';
import type { ReplayFlags } from './replay.js';
import type { RunFlags } from './run.js';
import type { TraceFlags } from './trace.js';
import type { TuneFlags } from './tune.js';
import type { WorkerFlags } from './worker.js';

const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
const program = new Command('framewatt')
  .description(description)
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) });

const JOBS = ['--jobs <n>', 'worker threads (default: one for each processor)', jobCount] as const;
const NO_CACHE = ['--no-cache', 'neither read nor write the cache of spliced guests and finished runs'] as const;
const SUMMARY_ONLY = ['--summary-only', 'leave the frames out of results.json, frames.csv and the reports'] as const;
const VERBOSE = ['--verbose', 'print every table, and not only the ranking and the recommendation'] as const;
const MAX_MISS_RATE = [
  '--max-miss-rate <percent>',
  "the share of each workload's frames that the recommended policy may miss (default: 1%, or 5% on a machine)",
  share,
] as const;
const BASELINE = ['--baseline <results>', "take these results' deadlines, and then compare with them"] as const;

function workloadCommand(name: string): Command {
  return program
    .command(name)
    .option('--input <file>', 'any audio or video that FFmpeg reads (default: a generated clip)')
    .option(
      '--track <n>',
      "the input's track, by ffprobe's stream number (default: the one that a player takes)",
      wholeNumber,
    )
    .option('--frames <n>', "frames of each workload (default: the workload's own count)", count)
    .option('--start <frames|time>', 'skip this far into the clip or the trace, as in 300 or 90s', (text) =>
      /^\d+$/.test(text) ? Number(text) : text,
    )
    .option('--set <path=value>', 'change one setting, as in machine.window.entries=64; may be repeated', repeated)
    .option(...NO_CACHE);
}

function simulationCommand(name: string): Command {
  return workloadCommand(name)
    .option('--machine <name|file>', 'the processor (default: r10k)')
    .option(
      '--warmup-frames <n>',
      "frames that are run first and not counted (default: the workload's own, or 0)",
      Number,
    )
    .option(
      '--frame-instructions <n>',
      'the length of the frames that a ChampSim trace is cut into (default: 100000)',
      count,
    )
    .option(
      '--warmup-instructions <n>',
      'instructions of a ChampSim trace that are run first and not counted',
      wholeNumber,
    );
}

function withArrivals(command: Command): Command {
  return command
    .option('--late <rule>', 'what a late frame does: independent, delay or drop (default: independent)')
    .option('--buffer <frames>', 'periods by which every frame is due later (default: 0)', Number)
    .option('--period <duration>', "the time between arrivals (default: the workload's; in a replay, the deadline)");
}

/** A refusal of a table proposes these, so every command that reads one has them. */
function withTable(command: Command): Command {
  return command
    .option('--battery-voltage <voltage>', 'as in 3.8V, for a table of currents')
    .option('--power-coefficient <a,b>', 'for a table of voltages: µW for each MHz and square volt, by cluster')
    .option('--frequencies <file>', "for Android's newest power profile: each policy's scaling_available_frequencies")
    .option('--idle-power <power>', "as in 25mW, in place of the table's")
    .option('--switch-latency <duration>', "as in 50us, in place of the table's")
    .option('--decimal <mark>', 'point or comma, where the files leave it open');
}

function withDevice(command: Command): Command {
  return withTable(command)
    .option('--device <name|file>', 'a phone or a board with clusters, as in pixel6')
    .option('--duration <time>', 'on a device, repeat the frames to last this long, as in 10min')
    .option('--work-scale <factor>', "on a device, multiply each frame's cycles, as for tuned assembly", factor)
    .option('--start-on <cluster>', 'on a device, where tasks start; the fastest cluster by default')
    .option('--system-has <a,b>', "what the device's system has after all, as in uclamp,ondemand", commaList)
    .option('--system-lacks <a,b>', 'what it lacks, which is then neither recommended nor searched', commaList);
}

const runCommand = withDevice(withArrivals(simulationCommand('run')))
  .description('run policies on workloads, print a table, and write results.json and the reports')
  .argument('[study]', 'a built-in study or a file (default: quick, unless --workload is given)')
  .option('--workload <a,b>', 'built-in workloads, manifest files or ChampSim traces', commaList)
  .option('--fidelity <level>', 'exact, or sampled for an estimate (default: exact, but for large work on a device)')
  .option(
    '--policy <a,b>',
    'policies, each made of parts joined by +, as in inter+intra+dvs or ./mine.mjs+intra',
    commaList,
  )
  .option('--deadline <name|file|duration>', 'as in very-tight, 16.7ms or 60fps (default: tight; on a device, period)')
  .option('--concurrent', 'on a device, run the workloads at the same time')
  .option(...JOBS)
  .option('--rerun', 'run every job again, even if the cache has it')
  .option('--shard <i/n>', 'run one share of the jobs, from 1/N to N/N, and write it for merge', shardChoice)
  .option('--queue <url>', 'send the jobs to the workers on a Redis server, as in redis://host:6379')
  .option(...MAX_MISS_RATE)
  .option(...BASELINE)
  .option(...SUMMARY_ONLY)
  .option(...VERBOSE)
  .option('--out <dir>', 'where the files go', 'framewatt-results')
  .action(async (study: string | undefined, flags: RunFlags) => (await import('./run.js')).run(study, flags));

program
  .command('merge')
  .description('join the shards of a study, and write the same files as one whole run')
  .argument('<shards...>', 'the files of run --shard, or their folders')
  .option(...SUMMARY_ONLY)
  .option(...VERBOSE)
  .option('--out <dir>', 'where the files go', 'framewatt-results')
  .action(async (files: string[], flags: OutputFlags) => (await import('./merge.js')).merge(files, flags));

program
  .command('worker')
  .description('run the jobs of run --queue, until interrupted')
  .requiredOption('--queue <url>', 'the Redis server; its password may also be in FRAMEWATT_REDIS_PASSWORD')
  .option(...JOBS)
  .option('--allow-policy-code', "run users' policy modules and drivers, which can do whatever this process can")
  .option(...NO_CACHE)
  .action(async (flags: WorkerFlags) => (await import('./worker.js')).worker(flags));

const replayCommand = withDevice(withArrivals(program.command('replay')))
  .description("run policies on measured frames and a device's operating points, and write the same files as run")
  .argument('<logs...>', 'tables of cycles or times, or the logs of PresentMon, FFmpeg and others; each is a workload')
  .option('--opp <table>', "a table of frequency and power, Linux's energy_model, a device tree, or power_profile.xml")
  .option('--deadline <name|file|duration>', 'as in 16.7ms, 60fps or 96/48000; or one for each log, with commas')
  .option('--concurrent', 'run the logs at the same time, on one device')
  .option('--policy <a,b>', "policies (default: Linux's governors, pid, dvs, forecast and yds)", commaList)
  .option('--measured-at <frequency>', 'the clock that times were measured at, as in 1.8GHz')
  .option('--measured-on <cluster>', "the device's cluster that they were measured on (default: the fastest)")
  .option('--column <name>', "the column of each frame's cycles or time: a name, a number, or END-START")
  .option('--hint <name>', 'a column that is known before a frame runs, and by which forecast predicts its work')
  .option('--ignore <name>', 'leave a column out; may be repeated', repeated)
  .option('--unit <unit>', "the column's unit: cycles, kcycles, Mcycles, Gcycles, s, ms, us or ns")
  .option('--where <column=value>', 'keep only such rows; may be repeated', repeated)
  .option('--frames <n>', 'only the first frames', count)
  .option('--name <name>', "what results call the frames, which compare matches them by (default: the file's name)")
  .option(...MAX_MISS_RATE)
  .option(...BASELINE)
  .option(...SUMMARY_ONLY)
  .option(...VERBOSE)
  .option('--out <dir>', 'where the files go', 'framewatt-results')
  .action(async (files: string[], flags: ReplayFlags) => (await import('./replay.js')).replay(files, flags));

const tuneCommand = program
  .command('tune')
  .description("search a policy's parameters for the least energy within a bound on misses, and write tune.json")
  .argument('[logs-or-study...]', 'logs of frames, as for replay, or a study, as for run')
  .requiredOption(
    '--policy <a,b>',
    'the policies to tune; a value written in one, as in dvs:history=8, stays',
    commaList,
  )
  .option('--max-miss-rate <percent>', "the share of each workload's frames that may miss (default: 1%)", share)
  .option('--held-out <percent>', 'the share of the frames, at the end, kept to check the result (default: 50%)', share)
  .option('--no-margin', 'take the cheapest setting that meets the bound, however narrowly')
  .option('--trials <n>', 'for each policy (default: 1000, or 40 where each simulates the core)', count)
  .option('--seed <n>', 'of the search (default: 1)', wholeNumber)
  .option(
    '--range <part:key=values>',
    'what to try, as in dvs:leeway=0..0.2 or dvs:history=2,4; may be repeated',
    repeated,
  )
  .option('--own-parameters', "on a device, add no uclamp, pinning or limits to a governor's own parameters")
  .option('--baseline <results>', "take these results' deadlines")
  .option('--summary-only', 'leave the list of trials out of tune.json')
  .option('--verbose', 'also print the parameters and the ten best settings')
  .action(async (files: string[], flags: TuneFlags) => {
    const own = {
      run: givenFlagsOnlyOf(runCommand, replayCommand),
      replay: givenFlagsOnlyOf(replayCommand, runCommand),
    };
    return (await import('./tune.js')).tune(files, flags, own);
  });

const hasFlag = ({ options }: Command, flag: string | undefined): boolean => options.some(({ long }) => long === flag);

// Each batch of trials needs the last one's results, so a search cannot be dealt out to other hosts.
for (const option of [...runCommand.options, ...replayCommand.options])
  if (!hasFlag(tuneCommand, option.long) && option.long !== '--shard' && option.long !== '--queue')
    tuneCommand.addOption(option);

/** The flags that tune was given, which say what to run, and which one command has and the other lacks. */
function givenFlagsOnlyOf(command: Command, other: Command): string[] {
  return command.options
    .filter((option) => tuneCommand.getOptionValueSource(option.attributeName()) === 'cli')
    .map(({ long }) => long as string)
    .filter((flag) => !hasFlag(other, flag) && !['--jobs', '--no-cache', '--rerun'].includes(flag));
}

program
  .command('report')
  .description('write report.html, report.md with its charts, runs.csv and frames.csv again from stored results')
  .argument('<results>', 'a results.json, or its folder')
  .option('--out <dir>', 'where the files go (default: beside the results)')
  .action(async (file: string, flags: { out?: string }) => (await import('./report.js')).report(file, flags));

program
  .command('compare')
  .description(
    'hold results against a baseline; the exit status is 1 on a regression or a missing run, and 2 with no verdict',
  )
  .argument('<baseline>', 'a baseline, or earlier results')
  .argument('<results>', 'a results.json, or its folder')
  .option('--max-energy <percent>', 'how much more energy is allowed, as in 0.5%, or off (default: 1%)')
  .option('--max-time <percent>', 'how much more busy time (default: 1%)')
  .option('--max-misses <n>', 'how many more missed deadlines in a run (default: 0)')
  .option('--max-cycles <percent>', 'how many more cycles (default: off)')
  .option('--max-instructions <percent>', 'how many more operations (default: off)')
  .option('--study <file>', 'take thresholds from this study (default: from the studies that the two hold)')
  .option('--format <name>', 'what to print: terminal, markdown, junit, benchmark or bencher', 'terminal')
  .option('--out <dir>', 'also write every format into this folder')
  .action(async (baseline: string, results: string, flags: CompareFlags) =>
    (await import('./compare.js')).compare(baseline, results, flags),
  );

program
  .command('baseline')
  .description('save results without their frames, small enough to commit')
  .argument('<results>', 'a results.json, or its folder')
  .option('--out <file>', 'the file to write', 'baseline.json')
  .action(async (file: string, flags: { out: string }) => (await import('./baseline.js')).baseline(file, flags));

program
  .command('history')
  .description('chart many results in the order given, as history.html, history.md and history.csv')
  .argument('<results...>', 'results or baselines, the oldest first')
  .option('--out <dir>', 'where the files go', 'framewatt-results')
  .action(async (files: string[], flags: { out: string }) => (await import('./history.js')).history(files, flags));

simulationCommand('inspect')
  .description("show a workload's operations, IPC, operation mix, mispredictions and cache misses by frame type")
  .argument('<workload>', 'a built-in workload or a manifest file')
  .option('--json', 'print the figures as JSON')
  .action(async (workload: string, flags: InspectFlags) => (await import('./inspect.js')).inspect(workload, flags));

workloadCommand('trace')
  .description("write a workload's operations as a ChampSim trace")
  .requiredOption('--workload <name|file>', 'a built-in workload or a manifest file')
  .requiredOption('--out <file>', 'the trace, as in gsm.champsim or gsm.champsim.gz')
  .action(async (flags: TraceFlags) => (await import('./trace.js')).trace(flags));

workloadCommand('measure')
  .description("time a codec's frames on this machine, and write them as a log for replay")
  .requiredOption('--workload <name|file>', 'a built-in codec or a manifest file')
  .option('--out <file>', 'the CSV file to write', 'frames.csv')
  .option('--passes <n>', 'runs of the codec, of which each frame keeps its least time (default: 9)', count)
  .option('--period <duration>', "the time between frames, in place of the input's")
  .option('--bundled', "time the bundled WebAssembly, and not the system's ffmpeg")
  .action(async (flags: MeasureFlags) => (await import('./measure.js')).measure(flags));

program
  .command('cache')
  .description('show where the cache is and how full, or empty it')
  .argument('[action]', 'clear')
  .action(async (action: string | undefined) => (await import('./cache.js')).cache(action));

withTable(program.command('list'))
  .description('show the built-in workloads, policies, machines, devices, deadlines and studies')
  .argument('[topic]', 'workloads, policies, machines, devices, deadlines or studies (default: all)')
  .option('--json', 'print the full descriptions as JSON')
  .option('--from <table>', 'print a table of power, of any kind that --opp takes, as a device file')
  .action(async (topic: string | undefined, flags: ListFlags) => (await import('./list.js')).list(topic, flags));

export async function runProgram(): Promise<void> {
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      // Commander has already printed its message, or the help.
      process.exitCode = error.exitCode === 0 ? 0 : ExitStatus.BadInput;
    } else {
      process.stderr.write(`framewatt: ${printable(withoutPasswords(messageOf(error)))}\n`);
      process.exitCode ??= error instanceof InputError ? ExitStatus.BadInput : ExitStatus.RunFailed;
    }
  }
}
