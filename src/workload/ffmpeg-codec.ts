import { InputError } from '../errors.js';
import { type CodecRole, hookCodec } from '../guest/ffmpeg/codec-hook.js';
import { FFMPEG_MODULE_PATH, FfmpegInstance } from '../guest/ffmpeg/instance.js';
import type { Codec, Encoder, Observer } from './codec.js';
import type { RawMedia } from './media.js';
import type { Workload } from './schema.js';

/** NUT holds any codec, and one packet for each frame. */
const CONTAINER = 'nut';

function observe(ffmpeg: FfmpegInstance, name: string, role: CodecRole, { tracer, onFrame }: Observer): void {
  const isHooked = hookCodec(ffmpeg, name, role, (call) => {
    // A decoder that is only being flushed does no frame's work.
    if (role === 'decoder' && call.packetBytes() === 0) return call.run();
    const status = tracer.trace(call.run);
    // What an encoder does in a call that only buffers a picture counts towards the next frame.
    if (call.packetBytes() > 0) onFrame(call.packetBytes());
    return status;
  });
  if (!isHooked)
    throw new InputError(`FFmpeg has no ${role} called "${name}" that can be traced; correct ${role}.ffmpeg`);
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
      if (observer) observe(ffmpeg, name, role, observer);
      const { succeeded, errors } = ffmpeg.ffmpeg(
        [...inputArgs, '-i', 'input', '-map', '0:0', ...outputArgs, 'output'],
        {
          inputs: { input: inputPath },
          outputs: { output: outputPath },
        },
      );
      if (succeeded) return;
      const reasons = errors.map((line) => line.replace(/^\[.*? @ 0x\w+\] /, '').trim()).join('; ');
      throw new InputError(`FFmpeg's ${role} "${name}" refuses the manifest's settings: ${reasons}`);
    },
  };
}

export function ffmpegEncoder(name: string, settings: Workload['encoder'], media: RawMedia): Encoder {
  const { bitsPerSecond, gop, bFrames, options } = settings;
  const stream = media.streamKind[0];
  const args = Object.entries({
    [`c:${stream}`]: name,
    [`b:${stream}`]: bitsPerSecond,
    g: gop,
    bf: bFrames,
    ...options,
  })
    .filter(([, value]) => value !== undefined)
    .flatMap(([option, value]) => [`-${option}`, `${value}`]);
  return { ...ffmpegCodec(name, 'encoder', media.readArgs, [...args, '-f', CONTAINER]), container: CONTAINER };
}

export function ffmpegDecoder(name: string, container: string, media: RawMedia): Codec {
  // Probing the stream would decode its first frames twice.
  const inputArgs = ['-nofind_stream_info', '-f', container, `-c:${media.streamKind[0]}`, name];
  return ffmpegCodec(name, 'decoder', inputArgs, media.writeArgs);
}
