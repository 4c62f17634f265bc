import { InputError } from '../../base/errors.js';
import { withUnit } from '../../base/format.js';
import { type CodecCall, type CodecRole, guardEncoder, hookCodec } from '../../guest/ffmpeg/codec-hook.js';
import { FFMPEG_MODULE_PATH, FfmpegInstance } from '../../guest/ffmpeg/instance.js';
import { GuestStalled, timeLimited } from '../../guest/ffmpeg/time-limit.js';
import type { Codec, Encoder, Observer } from './codec.js';
import type { RawMedia } from './media.js';
import { probeStream } from './probe.js';
import type { EncoderSettings } from './schema.js';

/** NUT holds any codec, and keeps packets apart. */
export const CONTAINER = 'nut';

/** One call of an encoder may take this long. It grows with the frame, so that a slow encoder is not taken for a stuck one. */
const STALL_LIMIT = { fixedS: 30, rawByteS: 2e-4 } as const;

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

/** One run of FFmpeg's command line, which drives one codec. */
interface Command {
  readonly name: string;
  readonly role: CodecRole;
  readonly inputArgs: readonly string[];
  readonly outputArgs: readonly string[];
}

function runCommand(
  ffmpeg: FfmpegInstance,
  { name, role, inputArgs, outputArgs }: Command,
  input: string,
  output: string,
): void {
  const { succeeded, errors } = ffmpeg.ffmpeg([...inputArgs, '-i', 'input', '-map', '0:0', ...outputArgs, 'output'], {
    inputs: { input },
    outputs: { output },
  });
  if (!succeeded)
    throw new InputError(`FFmpeg's ${role} "${name}" refuses its settings or its input: ${errors.join('; ')}`);
}

function ffmpegCodec(command: Command): Codec {
  const { name, role } = command;
  return {
    modulePath: FFMPEG_MODULE_PATH,
    async run(inputPath, outputPath, observer): Promise<void> {
      const ffmpeg = await FfmpegInstance.start(observer?.tracer);
      const tracker = observer && new PacketTracker(observer);
      if (tracker && !hookCodec(ffmpeg, name, role, (call) => tracker.intercept(call))) {
        throw new InputError(`FFmpeg's ${role} "${name}" cannot be traced; choose another for ${role}.ffmpeg`);
      }
      runCommand(ffmpeg, command, inputPath, outputPath);
      tracker?.close();
    },
  };
}

export function encoderArgs(settings: EncoderSettings, media: RawMedia): string[] {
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

export function ffmpegEncoder(
  name: string,
  settings: EncoderSettings,
  media: RawMedia,
  stallLimitS: number = STALL_LIMIT.fixedS + STALL_LIMIT.rawByteS * media.frameBytes,
): Encoder {
  const outputArgs = [...encoderArgs(settings, media), '-f', CONTAINER];
  const command: Command = { name, role: 'encoder', inputArgs: media.readArgs, outputArgs };
  return {
    ...ffmpegCodec(command),
    container: CONTAINER,
    async encode(rawPath, streamPath) {
      const ffmpeg = await FfmpegInstance.start();
      // Later runs repeat this one, so they need no limit.
      guardEncoder(ffmpeg, name, timeLimited(stallLimitS));
      try {
        runCommand(ffmpeg, command, rawPath, streamPath);
      } catch (error) {
        if (!(error instanceof GuestStalled)) throw error;
        throw new InputError(
          `FFmpeg's encoder "${name}" made no progress for ${withUnit(stallLimitS, 's')} and was stopped; choose another encoder.ffmpeg or faster encoder.options, or give a decoder its stream with --input`,
        );
      }
      return probeStream(streamPath, CONTAINER);
    },
  };
}

export function ffmpegDecoder(name: string, container: string, media: RawMedia): Codec {
  // Probing the stream would decode its first frames twice.
  const inputArgs = ['-nofind_stream_info', '-f', container, `-c:${media.streamKind[0]}`, name];
  return ffmpegCodec({ name, role: 'decoder', inputArgs, outputArgs: media.writeArgs });
}
