import type { OpConsumer } from '../core/ops.js';
import type { CompilerPasses } from '../guest/program.js';
import type { TraceWorkload } from './champsim/schema.js';
import type { CodecWorkload } from './codec/schema.js';
import type { ModuleWorkload } from './module/schema.js';

export type Workload = CodecWorkload | ModuleWorkload | TraceWorkload;

export type InputDescription =
  | { readonly kind: 'generated'; readonly clip: string; readonly seed: number }
  /** A user's media, converted; the digest is of the raw media that was used. */
  | { readonly kind: 'file'; readonly name: string; readonly sha256: string }
  /** A user's stream, decoded as it is; the digest is of the packets that were used. */
  | { readonly kind: 'stream'; readonly name: string; readonly sha256: string }
  /** Measured frames; the digest is of their values, however the file was saved. */
  | { readonly kind: 'log'; readonly name: string; readonly sha256: string }
  /** A ChampSim trace; the digest is of the operations that were made from it, however it was compressed. */
  | { readonly kind: 'trace'; readonly name: string; readonly sha256: string }
  /** A module that brings its own data; the digest covers the files that it sees too. */
  | { readonly kind: 'module'; readonly name: string; readonly sha256: string };

export interface WorkloadFrame {
  readonly type: string;
  /** A codec's frame has a compressed size. */
  readonly bytes?: number;
  /** The number of packets, if more than one: a packet that yields no picture belongs to the next that does. */
  readonly packets?: number;
  /** The number of operations, for a trace's frame. */
  readonly operations?: number;
}

/** What to tell the user of how a file was read. */
export interface InputReading {
  /** The track that was taken, if there was a choice. */
  readonly track?: number;
  readonly notes?: readonly string[];
  readonly warnings?: readonly string[];
  /** Doubts about the file's periods, which end when a period is given. */
  readonly periodWarnings?: readonly string[];
}

/** A workload with its input on disk and its frames known. It is plain data, for sending to workers. */
export interface PreparedWorkload<Manifest extends Workload = Workload> {
  /** Its `frames` include the warm-up. */
  readonly manifest: Manifest;
  readonly input: InputDescription;
  /** What a run reads: raw media for an encoder, a decoder's stream, a trace's operations, or a module's folder. */
  readonly sourcePath: string;
  /** The digest of each file at `sourcePath`. */
  readonly sourceDigests: readonly string[];
  /** Under a user's driver, the digest of the blocks and addresses of all the frames. */
  readonly traceDigest?: string;
  readonly periodS: number;
  /** Where frames differ in length, the time from each frame's arrival until the next one's. `periodS` is then their mean. */
  readonly periodsS?: readonly number[];
  /** The frames, which are fewer than the manifest asks for when the input is short. */
  readonly frames: readonly WorkloadFrame[];
  /** The places of the stream's packets that are decoded and belong to no frame: a lead-in, and what the file hides. */
  readonly hiddenPackets?: readonly number[];
  readonly reading?: InputReading;
  /** So many of the first frames are run and not counted. A short input always leaves one to count. */
  readonly warmupFrames: number;
  /** An estimate of the operations that is good enough to order jobs by. */
  readonly estimatedOperations: number;
}

export type PreparedSource = Omit<PreparedWorkload, 'sourceDigests' | 'warmupFrames'>;

export interface InputChoice {
  readonly inputPath?: string;
  readonly seed: number;
}

export interface TraceHooks extends CompilerPasses {
  readonly onOps: OpConsumer;
  /** Called once all of a frame's operations have been delivered. */
  onFrame(): void;
  readonly cacheDirectory?: string;
}
