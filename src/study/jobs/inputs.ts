import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { usersDriverOf } from '../../workload/files.js';
import type { InputChoice, PreparedWorkload, Workload } from '../../workload/workload.js';
import type { RunContext } from '../threads/run-context.js';
import { runStage } from '../threads/stage.js';
import { inputKeyOf } from './job-cache.js';
import type { Job } from './plan.js';

type Source = Pick<Job, 'study' | 'manifest'>;

/** A workload with its choice of input. */
export interface Input {
  readonly manifest: Workload;
  readonly choice: InputChoice;
  readonly key: string;
  readonly directory: string;
  /** The prepared workload, whose `sourcePath` is valid only once `isOnDisk` is true. */
  workload: PreparedWorkload;
  isOnDisk: boolean;
}

function choiceOf({ study: { input, seed }, manifest }: Source): InputChoice {
  return { inputPath: input ?? ('input' in manifest ? manifest.input : undefined), seed };
}

/** The scale of the work is applied only after simulation, so it makes no other input. */
const unscaled = ({ workScale: _workScale, ...manifest }: Workload): Workload => manifest;
const nameOf = (source: Source): string => JSON.stringify([unscaled(source.manifest), choiceOf(source)]);

/** Prepares each input once. The cache keeps an input's description, so it is made again only for an uncached run. */
export class Inputs {
  private readonly byName = new Map<string, Input>();

  constructor(private readonly context: RunContext) {}

  /** The input of a source, which must already have been passed to `describe`. */
  of(source: Source): Input {
    return this.byName.get(nameOf(source)) as Input;
  }

  async describe(sources: readonly Source[]): Promise<void> {
    const { jobCache, scratchDirectory } = this.context;
    for (const source of sources) {
      if (this.of(source)) continue;
      const [manifest, choice] = [unscaled(source.manifest), choiceOf(source)];
      const key = await inputKeyOf(manifest, choice);
      const directory = join(scratchDirectory, `${this.byName.size}`);
      // Only running a driver tells what it makes the codec do, and that is part of its runs' keys.
      const workload = (usersDriverOf(manifest) ? undefined : jobCache.get(key)) as PreparedWorkload;
      this.byName.set(nameOf(source), { manifest, choice, key, directory, workload, isOnDisk: false });
    }
    await this.putOnDisk([...this.byName.values()].filter(({ workload }) => !workload));
  }

  /** For a command that needs a single input, and needs it on disk. */
  async prepareOne(source: Source): Promise<PreparedWorkload> {
    await this.describe([source]);
    await this.putOnDisk([this.of(source)]);
    return this.of(source).workload;
  }

  async putOnDisk(inputs: readonly Input[]): Promise<void> {
    const missing = [...new Set(inputs)].filter(({ isOnDisk }) => !isOnDisk);
    const tasks = missing.map((input) => ({ cost: 1, steps: 1, start: () => this.prepare(input) }));
    await runStage('preparing input', tasks, this.context);
  }

  private async prepare(input: Input): Promise<void> {
    const { manifest, choice, key, directory, workload: described } = input;
    const workload = await this.context.pool.prepare({ manifest, input: choice, directory });
    const isSame = !described || isDeepStrictEqual(described.sourceDigests, workload.sourceDigests);
    if (!isSame || key !== (await inputKeyOf(manifest, choice)))
      throw new Error(`the input of ${manifest.name} changed while the study ran; run it again with --rerun`);
    if (!usersDriverOf(manifest)) this.context.jobCache.set(key, { ...workload, sourcePath: '' });
    input.workload = workload;
    input.isOnDisk = true;
  }
}
