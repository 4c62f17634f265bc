import type { Tracer } from '../guest/tracer.js';

/** Makes a codec run traced. */
export interface Observer {
  readonly tracer: Tracer;
  /** Called after each frame's work, with the size of its packet. */
  onFrame(packetBytes: number): void;
}

/** An encoder or a decoder, ready to run over a whole input. */
export interface Codec {
  readonly modulePath: string;
  run(inputPath: string, outputPath: string, observer?: Observer): Promise<void>;
}

export interface Encoder extends Codec {
  /** FFmpeg's name for the format of the stream that it writes. */
  readonly container: string;
}
