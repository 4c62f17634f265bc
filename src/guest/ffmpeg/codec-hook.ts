/** Intercepts a codec's frame callback. The offsets are those of FFmpeg 5.1's structs on wasm32. */

import { BinaryWriter } from '../wasm/binary-writer.js';
import { ExternalKind, SectionCode } from '../wasm/parser.js';
import type { FfmpegInstance } from './instance.js';

const enum FFCodec {
  Name = 0,
  MediaType = 8,
  Id = 12,
  CallbackType = 60,
  Callback = 88,
  Bytes = 112,
}

/** `FFCodec.cb_type`, held in the top three bits of its word. */
const enum CallbackType {
  Decode = 0,
  Encode = 3,
}
const CALLBACK_TYPE_SHIFT = 29;

const CONTEXT_CODEC_OFFSET = 12;
const PACKET_SIZE_OFFSET = 28;
const LAST_MEDIA_TYPE = 1;
/** Audio codecs' ids start at 0x10000 and subtitles' at 0x17000. */
const LAST_CODEC_ID = 0x17000;
const WORD_BYTES = 4;

export type CodecRole = 'encoder' | 'decoder';

/** One call of the callback. */
export interface CodecCall {
  /** Runs the codec and returns its status. */
  run(): number;
  /** After `run`: the size of the packet that went in or came out. Zero for a call that only buffers or flushes. */
  packetBytes(): number;
}

function* occurrences(memory: Buffer, pattern: Uint8Array): Generator<number> {
  for (let at = memory.indexOf(pattern); at >= 0; at = memory.indexOf(pattern, at + 1)) yield at;
}

function findCodec(ffmpeg: FfmpegInstance, name: string, role: CodecRole): number | undefined {
  const { memory, functionTable } = ffmpeg;
  const wanted = role === 'encoder' ? CallbackType.Encode : CallbackType.Decode;
  const isCodec = (address: number): boolean => {
    if (address % WORD_BYTES !== 0 || address + FFCodec.Bytes > memory.length) return false;
    const field = (offset: FFCodec): number => memory.readUInt32LE(address + offset);
    const isBetween = (offset: FFCodec, last: number): boolean => field(offset) > 0 && field(offset) < last;
    return (
      field(FFCodec.MediaType) <= LAST_MEDIA_TYPE &&
      isBetween(FFCodec.Id, LAST_CODEC_ID) &&
      field(FFCodec.CallbackType) >>> CALLBACK_TYPE_SHIFT === wanted &&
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

type Callback = (...values: number[]) => number;

/** A table holds only WebAssembly functions, so pass the JavaScript one through a module that exports it again. */
function asTableEntry(callback: Callback, parameters: number): Callback {
  const writer = BinaryWriter.module();
  writer.section(SectionCode.Type, () => writer.unsigned(1).integerSignature(parameters, 1));
  writer.section(SectionCode.Import, () =>
    writer.unsigned(1).name('host').name('callback').byte(ExternalKind.Function).unsigned(0),
  );
  writer.section(SectionCode.Export, () => writer.unsigned(1).name('callback').byte(ExternalKind.Function).unsigned(0));
  const module = new WebAssembly.Module(writer.finish());
  return new WebAssembly.Instance(module, { host: { callback } }).exports.callback as Callback;
}

/** Routes each call of the codec through `intercept`. Returns false if FFmpeg has no such codec to hook. */
export function hookCodec(
  ffmpeg: FfmpegInstance,
  name: string,
  role: CodecRole,
  intercept: (call: CodecCall) => number,
): boolean {
  const key = `${role} ${name}`;
  const codec = codecAddresses.get(key) ?? findCodec(ffmpeg, name, role);
  if (codec === undefined) return false;
  codecAddresses.set(key, codec);
  const word = (address: number): number => ffmpeg.memory.readInt32LE(address);
  const slot = word(codec + FFCodec.Callback);
  const original = ffmpeg.functionTable.get(slot) as Callback;

  const hook: Callback = (...values) => {
    const run = (): number => original(...values);
    // Codecs share callbacks.
    if (word(values[0] + CONTEXT_CODEC_OFFSET) !== codec) return run();
    // decode(context, frame, gotFrame, packet) and encode(context, packet, frame, gotPacket)
    const packetBytes = (): number => {
      if (role === 'decoder') return word(values[3] + PACKET_SIZE_OFFSET);
      return word(values[3]) ? word(values[1] + PACKET_SIZE_OFFSET) : 0;
    };
    return intercept({ run, packetBytes });
  };
  ffmpeg.functionTable.set(slot, asTableEntry(hook, original.length));
  return true;
}
