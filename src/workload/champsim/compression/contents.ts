import { InputError } from '../../../base/errors.js';

/** What a trace file holds once it is decompressed. */
export interface Contents {
  readonly chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** The length of the contents, if the file tells it without being read through. */
  readonly bytes?: number;
  /** Whether the file has been seen to end as it should, so that a reader may stop early. */
  readonly isKnownWhole: boolean;
}

export const CHUNK_BYTES: number = 1 << 20;

export function damaged(path: string, how: string): InputError {
  return new InputError(`${path} is ${how}; copy or make the trace again`);
}
