import { statSync } from 'node:fs';
import { thisBuild } from '../../base/build.js';
import { messageOf } from '../../base/errors.js';
import { digestOf, digestOfFiles } from '../../base/files/digest.js';
import { readEntry, writeEntry } from '../../base/files/disk-cache.js';
import type { CoreRange } from '../../engine/demands/core-timer.js';
import { partFilesIn } from '../../policy/syntax.js';
import { reactionOf } from '../../policy/traits.js';
import { MODEL_VERSION } from '../../results/format.js';
import { usersFilesOf, withoutFolders } from '../../workload/files.js';
import { areFramesIndependent } from '../../workload/timing.js';
import type { InputChoice, PreparedWorkload, Workload } from '../../workload/workload.js';
import type { RunRequest } from './simulate.js';

/** A larger file is known by its inode and its times, which every write changes. */
const MOST_HASHED_BYTES = 1 << 26;

function keyOf(kind: 'input' | 'run' | 'demands' | 'samples', ...parts: readonly unknown[]): string {
  const text = JSON.stringify([thisBuild().sha256, MODEL_VERSION, ...parts]);
  return `${kind}-${digestOf(Buffer.from(text)).toString('hex')}`;
}

function identityOf(path: string): Promise<string> | string {
  const { size, dev, ino, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
  return size > MOST_HASHED_BYTES ? [size, dev, ino, mtimeNs, ctimeNs].join() : digestOfFiles([path]);
}

/** A key for all that preparing a workload depends on. */
export async function inputKeyOf(manifest: Workload, input: InputChoice): Promise<string> {
  return keyOf('input', manifest, input, await Promise.all(usersFilesOf(manifest, input).map(identityOf)));
}

/**
 * What a workload's operations follow from. Two files may hold the same packets and hide different ones, and a user's
 * driver decides the operations and the frames' types as it runs.
 */
function workOf({ manifest, sourceDigests, frames, hiddenPackets, traceDigest }: PreparedWorkload): unknown[] {
  return [withoutFolders(manifest), sourceDigests, frames.length, hiddenPackets, traceDigest && [traceDigest, frames]];
}

/** A key for all that a run's result depends on. The input and a user's part count by their contents. */
export function runKeyOf({ workload, machine, policy, partSources = {}, timing, priced }: RunRequest): string {
  const digests = partFilesIn(policy).map((spelling) => partSources[spelling].sha256);
  const times =
    reactionOf(policy) === undefined && areFramesIndependent(timing) ? (timing.periodsS ?? timing.periodS) : timing;
  return keyOf('run', workOf(workload), machine, policy, digests, times, Boolean(priced));
}

/** A key for all that a workload's demands of a core depend on. */
export function demandKeyOf(workload: PreparedWorkload, range: CoreRange): string {
  return keyOf('demands', workOf(workload), range);
}

/** A key for all that an estimate depends on. The cores count together, since the worst of them decides how much is simulated. */
export function samplingKeyOf(
  workload: PreparedWorkload,
  cores: readonly CoreRange[],
  learnsActivity: boolean,
): string {
  return keyOf('samples', workOf(workload), cores, learnsActivity);
}

/** The results of finished jobs, as JSON on disk. With no directory the cache keeps nothing. */
export class JobCache {
  private hasWarned = false;

  constructor(
    private readonly directory: string | undefined,
    /** Whether entries are read. It is false to run every job again. */
    readonly isRead: boolean,
    private readonly onNotice: (message: string) => void,
  ) {}

  get<Value>(key: string): Value | undefined {
    const contents = this.isRead && this.directory !== undefined ? readEntry(this.directory, key) : undefined;
    return contents && JSON.parse(contents.toString());
  }

  /** A full or read-only disk stops no study. */
  set(key: string, value: unknown): void {
    try {
      if (this.directory !== undefined) writeEntry(this.directory, key, Buffer.from(JSON.stringify(value)));
    } catch (error) {
      this.warn('finished jobs', messageOf(error));
    }
  }

  /** Says once that something could not be written, since one cause is likely to be behind all that follow. */
  warn(what: string, reason: string): void {
    if (!this.hasWarned && this.directory !== undefined)
      this.onNotice(`the cache in ${this.directory} cannot keep ${what} (${reason})`);
    this.hasWarned = true;
  }
}
