import type { Build } from '../../base/build.js';
import type { CodeFile } from '../../guest/user-code/source.js';
import type { PreparedWorkload } from '../../workload/workload.js';
import type { RunRequest } from '../jobs/simulate.js';
import type { StoredFile } from './blobs.js';

/** A user's module and all that it loads, the module first. Their paths start from a folder that holds them all. */
export interface RemotePart {
  readonly sha256: string;
  readonly files: readonly (CodeFile & { readonly stored: StoredFile })[];
}

/** A run as it goes through the queue, with hashes in place of paths. */
export interface RemoteJob extends Pick<RunRequest, 'machine' | 'policy' | 'timing'> {
  readonly build: Build;
  readonly workload: Omit<PreparedWorkload, 'sourcePath' | 'sourceDigests'>;
  readonly sources: readonly StoredFile[];
  /** The users' parts, by their spelling in the policy. */
  readonly parts: Readonly<Record<string, RemotePart>>;
  /** Whether the worker may answer from its own cache. */
  readonly mayReuse: boolean;
}
