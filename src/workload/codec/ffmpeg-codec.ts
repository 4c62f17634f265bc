import { InputError } from '../../base/errors.js';
import { type CodecCall, type CodecRole, hookCodec } from '../../guest/ffmpeg/codec-hook.js';
import { FFMPEG_MODULE_PATH, FfmpegInstance } from '../../guest/ffmpeg/instance.js';
import type { Codec, Encoder, Observer } from './codec.js';
import type { RawMedia } from './media.js';
import { probeStream } from './probe.js';
import type { CodecWorkload } from './schema.js';

/** NUT holds any codec, and keeps packets apart. */
export const CONTAINER = 'nut';

/** Hands a codec's calls to the observer, and tells it where each packet's work ends. */
class PacketTracker {
  private openPosition: number | undefined;

  constructor(private readonly observer: Observer) {}

  intercept(call: CodecCall): number {
    const { observer } = this;
    if (call.style === 'pushed') {
      // A decoder that is only being flushed does no frame's work.
      if (call.packetPosition === undefined) return call.run();
      // One packet can take several calls, as a VP9 superframe does.
      if (call.packetPosition !== this.openPosition) this.close();
      this.openPosition = call.packetPosition;
      return observer.watch(call.run);
    }
    // What a codec does in a call that only buffers counts towards the next packet.
    const status = observer.watch(call.run);
    if (call.hasDelivered(status)) observer.onPacket(call.packetBytes?.());
    return status;
  }

  close(): void {
    if (this.openPosition !== undefined) this.observer.onPacket();
  }
}

function ffmpegCodec(
  name: string,
  role: CodecRole,
  inputArgs: readonly string[],
  outputArgs: readonly string[],
): Codec {
  return {
    modulePath: FFMPEG_MODULE_PATH,
    async run(inputPath, outputPath, observer): Promise<void> {
      const ffmpeg = await FfmpegInstance.start(observer?.tracer);
      const tracker = observer && new PacketTracker(observer);
      if (tracker && !hookCodec(ffmpeg, name, role, (call) => tracker.intercept(call))) {
        throw new InputError(`FFmpeg's ${role} "${name}" cannot be traced; choose another for ${role}.ffmpeg`);
      }
      const { succeeded, errors } = ffmpeg.ffmpeg(
        [...inputArgs, '-i', 'input', '-map', '0:0', ...outputArgs, 'output'],
        {
          inputs: { input: inputPath },
          outputs: { output: outputPath },
        },
      );
      if (!succeeded)
        throw new InputError(`FFmpeg's ${role} "${name}" refuses its settings or its input: ${errors.join('; ')}`);
      tracker?.close();
    },
  };
}

export function encoderArgs(settings: CodecWorkload['encoder'], media: RawMedia): string[] {
  const { ffmpeg: name, bitsPerSecond, gop, bFrames, options } = settings;
  const stream = media.streamKind[0];
  return Object.entries({
    [`c:${stream}`]: name,
    [`b:${stream}`]: bitsPerSecond,
    g: gop,
    bf: bFrames,
    ...options,
  })
    .filter(([, value]) => value !== undefined)
    .flatMap(([option, value]) => [`-${option}`, `${value}`]);
}

export function ffmpegEncoder(name: string, settings: CodecWorkload['encoder'], media: RawMedia): Encoder {
  const codec = ffmpegCodec(name, 'encoder', media.readArgs, [...encoderArgs(settings, media), '-f', CONTAINER]);
  return {
    ...codec,
    container: CONTAINER,
    async encode(rawPath, streamPath) {
      await codec.run(rawPath, streamPath);
      return probeStream(streamPath, CONTAINER);
    },
  };
}

export function ffmpegDecoder(name: string, container: string, media: RawMedia): Codec {
  // Probing the stream would decode its first frames twice.
  const inputArgs = ['-nofind_stream_info', '-f', container, `-c:${media.streamKind[0]}`, name];
  return ffmpegCodec(name, 'decoder', inputArgs, media.writeArgs);
}
