/** The periods of a user's audio packets. Containers round or guess their durations, so the decoder is asked. */

import { mean, min } from 'd3-array';
import { FfmpegInstance } from '../../guest/ffmpeg/instance.js';
import type { Arrivals } from './arrivals.js';
import type { Packet } from './packet-list.js';

/** What one packet decodes to. */
export interface Sound {
  readonly samples: number;
  readonly sampleRateHz: number;
}

/** A shorter gap between timestamps is jitter. FFmpeg's resampler starts to insert silence at the same length. */
const LEAST_PAUSE_S = 0.1;
const FRAME_LINE = /\bpos:(\d+) .* rate:(\d+) nb_samples:(\d+)/;

/** Decodes a stream. Returns what each packet gave, by its position. ffprobe does not tell a frame's sample rate. */
export async function soundsOf(streamPath: string, container: string, format: string): Promise<Map<number, Sound>> {
  const sounds = new Map<number, Sound>();
  // FFmpeg's own Opus decoder holds samples back from one packet to the next.
  const decoder = format === 'opus' ? ['-c:a', 'libopus'] : [];
  const input = ['-flags2', '+skip_manual', '-f', container, ...decoder, '-i', 'stream'];
  const onLog = (line: string): void => {
    const [, position, sampleRateHz, samples] = FRAME_LINE.exec(line)?.map(Number) ?? [];
    if (samples > 0) sounds.set(position, { samples: samples + (sounds.get(position)?.samples ?? 0), sampleRateHz });
  };
  (await FfmpegInstance.start()).ffmpeg(
    ['-v', 'info', '-nostats', ...input, '-af', 'ashowinfo', '-f', 'null', '-'],
    { inputs: { stream: streamPath } },
    onLog,
  );
  if (!/^mp[123]$/.test(format)) return sounds;
  // FFmpeg's MPEG audio decoders label each frame with the sample rate of the one before.
  const ratesHz = Array.from(sounds.values(), ({ sampleRateHz }) => sampleRateHz);
  return new Map(
    Array.from(sounds, ([position, { samples }], at) => [
      position,
      { samples, sampleRateHz: ratesHz[at + 1] ?? ratesHz[at] },
    ]),
  );
}

/** The periods of the first `frames` of the packets that are heard: each one's own duration, and any pause after it. */
export function audioArrivals(heard: readonly (Packet & Sound)[], frames: number, warmupFrames = 0): Arrivals {
  const wholeS = heard.map(({ samples, sampleRateHz }) => samples / sampleRateHz);
  const shortestS = min(wholeS) as number;
  // When the next packet would start, had there been no pause since the last.
  let clockS = heard[0].timeS;
  const periodsS = heard.slice(0, frames).map(({ samples, paddingSamples, sampleRateHz, timeS, durationS }, at) => {
    // Padding is not played, but a last packet of a few samples would have a deadline that nothing meets.
    const ownS = Math.max((samples - paddingSamples) / sampleRateHz, shortestS);
    clockS += ownS;
    // Timestamps that FFmpeg worked out from a wrong duration drift or leap. Only a pause shows in both measures.
    const nextS = heard[at + 1]?.timeS ?? timeS;
    const pauseS = nextS - timeS - ownS;
    if (Math.min(pauseS, nextS - timeS - durationS, nextS - clockS) < LEAST_PAUSE_S) return ownS;
    clockS = nextS;
    return ownS + pauseS;
  });
  if (periodsS.every((periodS) => periodS === periodsS[0])) return { periodS: periodsS[0] };
  return { periodS: mean(periodsS.slice(Math.min(warmupFrames, periodsS.length - 1))) as number, periodsS };
}
