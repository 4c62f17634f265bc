#!/usr/bin/env node
// Commands load their code when they run, so that --help answers at once.

import { readFileSync } from 'node:fs';
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { InputError, messageOf } from '../errors.js';
import { packagePath } from '../io/package-path.js';
import { printable } from '../report/format.js';
import type { InspectFlags } from './inspect.js';
import type { RunFlags } from './run.js';

const enum ExitStatus {
  BadInput = 2,
  RunFailed = 3,
}

const MAX_JOBS = 1024;

function commaList(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((item) => item.trim())
      .filter((item) => item !== ''),
  ];
}

function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function count(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < 1) throw new InvalidArgumentError('Give a whole number of 1 or more.');
  return Number(text);
}

function jobCount(text: string): number {
  if (count(text) > MAX_JOBS) throw new InvalidArgumentError(`Give at most ${MAX_JOBS}.`);
  return Number(text);
}

const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
const program = new Command('framewatt').description(description).version(version).exitOverride();

function simulationCommand(name: string): Command {
  return program
    .command(name)
    .option('--machine <name|file>', 'the processor (default: r10k)')
    .option('--input <file>', 'any audio or video that FFmpeg reads (default: a generated clip)')
    .option('--frames <n>', "frames of each workload (default: the workload's own count)", count)
    .option('--set <path=value>', 'change one setting, as in machine.window.entries=64; may be repeated', repeated)
    .option('--no-cache', 'neither read nor write the cache of spliced guests');
}

simulationCommand('run')
  .description('run policies on workloads, print a table, and write results.json, report.md and report.html')
  .argument('[study]', 'a built-in study or a file (default: quick, unless --workload is given)')
  .option('--workload <a,b>', 'built-in workloads or manifest files', commaList)
  .option('--policy <a,b>', 'policies, each made of parts joined by +, as in inter+intra+dvs', commaList)
  .option('--deadline <name|file|duration>', 'as in very-tight or 16.7ms (default: tight)')
  .option('--jobs <n>', 'worker threads (default: one for each processor)', jobCount)
  .option('--out <dir>', 'where the files go', 'framewatt-results')
  .action(async (study: string | undefined, flags: RunFlags) => (await import('./run.js')).run(study, flags));

simulationCommand('inspect')
  .description("show a workload's operations, IPC, operation mix, mispredictions and cache misses by frame type")
  .argument('<workload>', 'a built-in workload or a manifest file')
  .option('--json', 'print the figures as JSON')
  .action(async (workload: string, flags: InspectFlags) => (await import('./inspect.js')).inspect(workload, flags));

program
  .command('list')
  .description('show the built-in workloads, policies, machines, deadlines and studies')
  .argument('[topic]', 'workloads, policies, machines, deadlines or studies (default: all)')
  .option('--json', 'print the full descriptions as JSON')
  .action(async (topic: string | undefined, flags: { json?: boolean }) =>
    (await import('./list.js')).list(topic, flags),
  );

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    // Commander has already printed its message, or the help.
    process.exitCode = error.exitCode === 0 ? 0 : ExitStatus.BadInput;
  } else {
    process.stderr.write(`framewatt: ${printable(messageOf(error))}\n`);
    process.exitCode ??= error instanceof InputError ? ExitStatus.BadInput : ExitStatus.RunFailed;
  }
}
