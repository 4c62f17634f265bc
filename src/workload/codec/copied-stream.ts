/** A user's own packets, for one of FFmpeg's decoders. Their periods replace the manifest's. */

import { basename, join } from 'node:path';
import { digestOf, digestOfFiles } from '../../base/files/digest.js';
import { EmptyInput } from '../start.js';
import type { PreparedSource, WorkloadFrame } from '../workload.js';
import { type Arrivals, arrivalsOf, isSteady } from './arrivals.js';
import { audioArrivals, type Sound, soundsOf } from './audio-periods.js';
import { containerOf } from './codecs.js';
import { arrivalTimesS, type Cut, hiddenIn } from './cut.js';
import { rawMediaOf } from './media.js';
import { framesOf } from './probe.js';
import type { CodecWorkload } from './schema.js';
import { titleOf } from './undecodable.js';
import { copyCut, readingOfCut, type UsersFile } from './users-file.js';

export type CodecSource = Omit<PreparedSource, 'manifest' | 'estimatedOperations'> & {
  /** The size of a raw frame, if it is not the manifest's. */
  readonly frameBytes?: number;
};

function videoArrivals(
  manifest: CodecWorkload,
  { track }: UsersFile,
  cut: Cut,
  places: readonly number[],
  delayFrames: number,
): Arrivals {
  const { tickS } = track;
  const statedPeriodsS = track.statedPeriodsS.length > 0 ? track.statedPeriodsS : [rawMediaOf(manifest).periodS];
  const packetsS = cut.packets.map(({ timeS }) => timeS);
  // Among decoding times, a packet that yields no picture would leave a gap that nobody sees.
  if (cut.areDecodingTimes && isSteady(packetsS, statedPeriodsS[0], tickS)) return { periodS: statedPeriodsS[0] };
  const picturesS = places.map((at) => packetsS[at]);
  // Presentation times run behind decoding times by the pictures that the decoder holds back.
  const timesS = cut.areDecodingTimes ? picturesS.slice(delayFrames) : arrivalTimesS(cut, picturesS);
  const frames = Math.min(places.length, manifest.frames);
  return arrivalsOf(
    { timesS, tickS, delayFrames: cut.areDecodingTimes ? 0 : delayFrames },
    frames,
    statedPeriodsS,
    manifest.warmupFrames,
  );
}

export async function copiedSource(manifest: CodecWorkload, file: UsersFile, directory: string): Promise<CodecSource> {
  const { inputPath, track } = file;
  const { format = '' } = track;
  const [media, container, sourcePath] = [rawMediaOf(manifest), containerOf(manifest), join(directory, 'stream')];
  const request = { starting: manifest, frames: manifest.frames, container, path: sourcePath, decodesAll: true };
  const { cut, stream } = await copyCut(file, media, request);
  const sounds = track.kind === 'audio' ? await soundsOf(sourcePath, container, format) : undefined;

  const counted = stream.packets.slice(0, cut.packets.length).flatMap(({ position, bytes, type }, place) => {
    const sound = sounds?.get(position);
    return cut.packets[place].isHidden ? [] : { place, bytes, sound, type: sounds ? sound && 'audio' : type };
  });
  // Of a frame's packets, the last is the one that yields its picture or its sound.
  const yielding = counted.filter(({ type }) => type !== undefined);
  if (yielding.length === 0)
    throw new EmptyInput(
      `${inputPath} holds no ${titleOf(format)} frame that the bundled FFmpeg 5.1 can decode; give a whole file, in a profile that it knows`,
    );
  const frames: WorkloadFrame[] = framesOf(counted).slice(0, manifest.frames);
  const places = yielding.map(({ place }) => place);
  const arrivals = sounds
    ? audioArrivals(
        yielding.map(({ place, sound }) => ({ ...cut.packets[place], ...(sound as Sound) })),
        frames.length,
        manifest.warmupFrames,
      )
    : videoArrivals(manifest, file, cut, places, stream.delayFrames);

  const hiddenPackets = hiddenIn(cut, places[frames.length - 1]);
  const packetsDigest = await digestOfFiles([sourcePath]);
  // The copy has lost its timestamps and its edit list, and the same packets at other times are another task for a policy.
  const lost = [arrivals.periodsS, hiddenPackets].filter((list) => list !== undefined);
  const sha256 =
    lost.length > 0 ? digestOf(Buffer.from(JSON.stringify([packetsDigest, ...lost]))).toString('hex') : packetsDigest;
  return {
    input: { kind: 'stream', name: basename(inputPath), sha256 },
    sourcePath,
    ...arrivals,
    frames,
    hiddenPackets,
    reading: await readingOfCut(file, manifest, cut, (hiddenPackets?.length ?? 0) - cut.leadInPackets, arrivals),
    frameBytes: stream.frameBytes,
  };
}
