/** Intercepts a codec's frame callback. The offsets are those of FFmpeg 5.1's structs on wasm32. */

import { asTableEntry, type IntegerFunction } from '../wasm/table-entry.js';
import type { FfmpegInstance } from './instance.js';

const enum FFCodec {
  Name = 0,
  MediaType = 8,
  Id = 12,
  CallbackType = 60,
  Init = 84,
  Callback = 88,
  Close = 92,
  Bytes = 112,
}

/** `FFCodec.cb_type`, held in the top three bits of its word. */
const enum CallbackType {
  /** The callback takes (context, frame, gotFrame, packet). */
  Decode = 0,
  /** The callback takes (context, frame). */
  ReceiveFrame = 2,
  /** The callback takes (context, packet, frame, gotPacket). */
  Encode = 3,
  /** The callback takes (context, packet). */
  ReceivePacket = 5,
}
const CALLBACK_TYPE_SHIFT = 29;

const CONTEXT_CODEC_OFFSET = 12;
const PACKET_SIZE_OFFSET = 28;
const PACKET_POSITION_OFFSET = 56;
const LAST_MEDIA_TYPE = 1;
/** Audio codecs' ids start at 0x10000 and subtitles' at 0x17000. */
const LAST_CODEC_ID = 0x17000;
const WORD_BYTES = 4;
/** The module's first memory, which holds all its static data. */
const STATIC_DATA_BYTES = 32 << 20;

export type CodecRole = 'encoder' | 'decoder';

const CALLBACK_TYPES: Readonly<Record<CodecRole, readonly CallbackType[]>> = {
  decoder: [CallbackType.Decode, CallbackType.ReceiveFrame],
  encoder: [CallbackType.Encode, CallbackType.ReceivePacket],
};

/** One call of the callback. `run` runs the codec and returns its status. */
export type CodecCall =
  /** A decoder is handed a packet, known by its place in the file. It has none when it is being flushed. */
  | { readonly style: 'pushed'; run(): number; readonly packetPosition: number | undefined }
  /** A codec is asked for output, which it may not have yet. An encoder's output has a size. */
  | { readonly style: 'pulled'; run(): number; hasDelivered(status: number): boolean; packetBytes?(): number };

function* occurrences(memory: Buffer, pattern: Uint8Array): Generator<number> {
  for (let at = memory.indexOf(pattern); at >= 0; at = memory.indexOf(pattern, at + 1)) yield at;
}

function findCodec(ffmpeg: FfmpegInstance, name: string, role: CodecRole): number | undefined {
  const { functionTable } = ffmpeg;
  const memory = ffmpeg.memory.subarray(0, STATIC_DATA_BYTES);
  const isCodec = (address: number): boolean => {
    if (address % WORD_BYTES !== 0 || address + FFCodec.Bytes > memory.length) return false;
    const field = (offset: FFCodec): number => memory.readUInt32LE(address + offset);
    const isBetween = (offset: FFCodec, last: number): boolean => field(offset) > 0 && field(offset) < last;
    return (
      field(FFCodec.MediaType) <= LAST_MEDIA_TYPE &&
      isBetween(FFCodec.Id, LAST_CODEC_ID) &&
      CALLBACK_TYPES[role].includes(field(FFCodec.CallbackType) >>> CALLBACK_TYPE_SHIFT) &&
      isBetween(FFCodec.Callback, functionTable.length)
    );
  };
  for (const nameAddress of occurrences(memory, Buffer.from(`${name}\0`))) {
    const pointers = [...occurrences(memory, new Uint8Array(Uint32Array.of(nameAddress).buffer))];
    const codec = pointers.map((pointer) => pointer - FFCodec.Name).find(isCodec);
    if (codec !== undefined) return codec;
  }
  return undefined;
}

/** The structs are static data, at the same address in every instance. */
const codecAddresses = new Map<string, number>();

function addressOf(ffmpeg: FfmpegInstance, name: string, role: CodecRole): number | undefined {
  const key = `${role} ${name}`;
  const codec = codecAddresses.get(key) ?? findCodec(ffmpeg, name, role);
  if (codec !== undefined) codecAddresses.set(key, codec);
  return codec;
}

/** Has `guard` make every call of an encoder, those that open and close it included. */
export function guardEncoder(ffmpeg: FfmpegInstance, name: string, guard: (call: () => number) => number): void {
  const codec = addressOf(ffmpeg, name, 'encoder');
  if (codec === undefined) return;
  for (const offset of [FFCodec.Init, FFCodec.Callback, FFCodec.Close]) {
    const slot = ffmpeg.memory.readInt32LE(codec + offset);
    if (slot === 0) continue;
    const original = ffmpeg.functionTable.get(slot) as IntegerFunction;
    const guarded: IntegerFunction = (...values) => guard(() => original(...values));
    ffmpeg.functionTable.set(slot, asTableEntry(guarded, original.length));
  }
}

function describeCall(
  type: CallbackType,
  values: readonly number[],
  run: () => number,
  word: (address: number) => number,
): CodecCall {
  if (type === CallbackType.Decode) {
    const hasPacket = word(values[3] + PACKET_SIZE_OFFSET) > 0;
    return { style: 'pushed', run, packetPosition: hasPacket ? word(values[3] + PACKET_POSITION_OFFSET) : undefined };
  }
  return {
    style: 'pulled',
    run,
    hasDelivered: (status) => status >= 0 && (type !== CallbackType.Encode || word(values[3]) !== 0),
    packetBytes: type === CallbackType.ReceiveFrame ? undefined : () => word(values[1] + PACKET_SIZE_OFFSET),
  };
}

/** Routes each call of the codec through `intercept`. Returns false if FFmpeg has no such codec to hook. */
export function hookCodec(
  ffmpeg: FfmpegInstance,
  name: string,
  role: CodecRole,
  intercept: (call: CodecCall) => number,
): boolean {
  const codec = addressOf(ffmpeg, name, role);
  if (codec === undefined) return false;
  const word = (address: number): number => ffmpeg.memory.readInt32LE(address);
  const slot = word(codec + FFCodec.Callback);
  const original = ffmpeg.functionTable.get(slot) as IntegerFunction;
  const type: CallbackType = word(codec + FFCodec.CallbackType) >>> CALLBACK_TYPE_SHIFT;

  const hook: IntegerFunction = (...values) => {
    const run = (): number => original(...values);
    // Codecs share callbacks.
    if (word(values[0] + CONTEXT_CODEC_OFFSET) !== codec) return run();
    return intercept(describeCall(type, values, run, word));
  };
  ffmpeg.functionTable.set(slot, asTableEntry(hook, original.length));
  return true;
}
