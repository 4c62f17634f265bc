import type { Instrument } from '../../guest/instrument.js';
import type { WorkloadFrame } from '../workload.js';

/** Sees a codec's own work, apart from the reading and writing around it. */
export interface Observer {
  /** Without a tracer, the codec runs as it was shipped. */
  readonly tracer?: Instrument;
  /** Makes each call of the codec. */
  watch<Result>(call: () => Result): Result;
  /** Called after the work on each packet. An encoder gives the size of what it made. */
  onPacket(bytes?: number): void;
}

/** An observer that sees nothing of the packets at some places, which the codec decodes all the same. */
export function withoutPackets(observer: Observer, places: readonly number[] | undefined): Observer {
  if (!places) return observer;
  const hidden = new Set(places);
  let place = 0;
  return {
    tracer: observer.tracer,
    watch: (call) => (hidden.has(place) ? call() : observer.watch(call)),
    onPacket(bytes): void {
      if (!hidden.has(place++)) observer.onPacket(bytes);
    },
  };
}

/** An encoder or a decoder, ready to run over a whole input. */
export interface Codec {
  readonly modulePath: string;
  run(inputPath: string, outputPath: string, observer?: Observer): Promise<void>;
}

/** What a coded stream holds. */
export interface StreamContents {
  /** FFmpeg's name for the coding format. */
  readonly format: string;
  /** The frames in coded order, which is the order in which a codec works on them. */
  readonly frames: readonly WorkloadFrame[];
  /** How many pictures a decoder holds back to put them in order. */
  readonly delayFrames?: number;
  /** The duration of a frame, for audio. */
  readonly frameDurationS?: number;
  /** About how large a raw picture is, for video. */
  readonly frameBytes?: number;
}

export interface Encoder extends Codec {
  /** FFmpeg's name for the kind of file that the encoder writes. */
  readonly container: string;
  /** Encodes the raw media, untraced. */
  encode(rawPath: string, streamPath: string): Promise<StreamContents>;
}
