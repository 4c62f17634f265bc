/** Reads FFmpeg's -benchmark_all, which prints a line for each call of a codec, for both `replay` and `measure`. */

export const BENCH = /bench: +(\d+) user +(\d+) sys +(\d+) real (decode|encode|flush)_(video|audio) *(\S*)/;
/** What -debug_ts prints when a packet has been read, and when one has been encoded. */
const PACKET = /(demuxer|encoder) -> (?:\S+ )?type:(video|audio)/;

export interface Call {
  readonly verb: 'decode' | 'encode';
  readonly media: string;
  /** Such as `decode_video:0.0`. */
  readonly step: string;
  readonly realUs: number;
  readonly processorUs: number;
  readonly line: number;
  /** Whether -debug_ts shows that the call took a new packet to decode, or gave an encoded one. */
  hasPacket: boolean;
}

export function callsIn(lines: readonly string[]): Call[] {
  const calls: Call[] = [];
  const awaitingDecode = new Set<string>();
  const lastEncode = new Map<string, Call>();
  for (const [index, text] of lines.entries()) {
    const [, user, system, real, action, media, stream] = BENCH.exec(text) ?? [];
    if (action === undefined) {
      const [, source, type] = PACKET.exec(text) ?? [];
      if (source === 'demuxer') awaitingDecode.add(type);
      const maker = source === 'encoder' && lastEncode.get(type);
      if (maker) maker.hasPacket = true;
      continue;
    }
    const verb = action === 'decode' ? action : 'encode';
    const call: Call = {
      verb,
      media,
      step: `${verb}_${media}:${stream}`,
      realUs: Number(real),
      processorUs: Number(user) + Number(system),
      line: index + 1,
      hasPacket: verb === 'decode' && awaitingDecode.delete(media),
    };
    if (verb === 'encode') lastEncode.set(media, call);
    calls.push(call);
  }
  return calls;
}

/**
 * A packet's first call decodes it, and the rest only fetch pictures. An encoder's call that only buffers counts for
 * its next packet, as in a simulation.
 */
function framesByPacket(calls: readonly Call[]): Call[] {
  const encoders = new Map<string, { bufferedUs: number; followsPacket: boolean }>();
  return calls.flatMap((call) => {
    if (call.verb === 'decode') return call.hasPacket ? call : [];
    const { bufferedUs = 0, followsPacket = false } = encoders.get(call.step) ?? {};
    // The call after a packet is timed together with the writing of that packet, so it counts only if it gives another.
    const keptUs = call.hasPacket || followsPacket ? 0 : bufferedUs + call.realUs;
    encoders.set(call.step, { bufferedUs: keptUs, followsPacket: call.hasPacket });
    return call.hasPacket ? { ...call, realUs: bufferedUs + call.realUs } : [];
  });
}

/** Calls of one step in a row. The audio's calls may come between the video's. */
function burstsOf(calls: readonly Call[]): Call[][] {
  const bursts: Call[][] = [];
  const open = new Map<string, Call[]>();
  // Where the other step's lines have been filtered out, a call that finds nothing shows only by being short.
  const isFiltered = new Set(calls.map(({ step }) => step)).size === new Set(calls.map(({ media }) => media)).size;
  for (const call of calls) {
    const burst = open.get(call.media);
    const [before, last] = burst?.slice(-2) ?? [];
    const isOver = isFiltered && last !== undefined && last.realUs < before.realUs / 10;
    if (burst?.[0].step === call.step && !isOver) burst.push(call);
    else open.set(call.media, bursts[bursts.push([call]) - 1]);
  }
  return bursts;
}

/**
 * A codec is called until it gives nothing, so a burst's last call is part of the frame before it. A burst of one call
 * has only buffered its input, and counts for the next frame, as it does in a simulation.
 */
function framesByBurst(calls: readonly Call[]): Call[] {
  const bufferedUs = new Map<string, number>();
  return burstsOf(calls).flatMap((burst) => {
    const [{ step }] = burst;
    const { realUs: lastUs } = burst[burst.length - 1];
    const earlierUs = bufferedUs.get(step) ?? 0;
    bufferedUs.set(step, burst.length === 1 ? earlierUs + lastUs : 0);
    return burst.slice(0, -1).map((call, at) => ({
      ...call,
      realUs: call.realUs + (at === 0 ? earlierUs : 0) + (at === burst.length - 2 ? lastUs : 0),
    }));
  });
}

/** One call for each frame, with all of the frame's time. Without -debug_ts, frames show only in the order of calls. */
export function framesOf(calls: readonly Call[]): Call[] {
  return calls.some(({ hasPacket }) => hasPacket) ? framesByPacket(calls) : framesByBurst(calls);
}
