import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { GUEST_DECODERS, GUEST_ENCODERS, guestPath } from '../own-guests.js';
import type { WorkloadFrame } from '../workload.js';
import type { Codec, Encoder, Observer } from './codec.js';
import type { RawMedia } from './media.js';

/** What our own codecs export. */
interface GuestExports {
  readonly memory: WebAssembly.Memory;
  inputPointer(): number;
  outputPointer(): number;
  /** Works on the frame at `inputPointer`, and returns the number of bytes at `outputPointer`. */
  frame(): number;
  /** The number of the last frame's type, where there are several. */
  frameType?(): number;
}

interface GuestRun {
  readonly modulePath: string;
  readonly inputBytes: number;
  readonly observer?: Observer;
  onFrame(outputBytes: number, type: number): void;
}

function runGuest(
  { modulePath, inputBytes, observer, onFrame }: GuestRun,
  inputPath: string,
  outputPath: string,
): void {
  const instance =
    observer?.tracer?.instantiate({}) ?? new WebAssembly.Instance(new WebAssembly.Module(readFileSync(modulePath)));
  const guest = instance.exports as unknown as GuestExports;
  const view = (address: number, bytes: number): Uint8Array => new Uint8Array(guest.memory.buffer, address, bytes);
  const input = openSync(inputPath, 'r');
  const output = openSync(outputPath, 'w');
  try {
    while (readSync(input, view(guest.inputPointer(), inputBytes)) === inputBytes) {
      const outputBytes = observer ? observer.watch(guest.frame) : guest.frame();
      writeFileSync(output, view(guest.outputPointer(), outputBytes));
      onFrame(outputBytes, guest.frameType?.() ?? 0);
    }
  } finally {
    closeSync(input);
    closeSync(output);
  }
}

export function guestEncoder(name: keyof typeof GUEST_ENCODERS, { frameBytes }: RawMedia): Encoder {
  const { format, frameTypes } = GUEST_ENCODERS[name];
  const guest = { modulePath: guestPath(name), inputBytes: frameBytes };
  return {
    modulePath: guest.modulePath,
    container: format,
    run: async (inputPath, outputPath, observer) =>
      runGuest({ ...guest, observer, onFrame: (bytes) => observer?.onPacket(bytes) }, inputPath, outputPath),
    async encode(rawPath, streamPath) {
      const frames: WorkloadFrame[] = [];
      runGuest(
        { ...guest, onFrame: (bytes, type) => frames.push({ type: frameTypes[type], bytes }) },
        rawPath,
        streamPath,
      );
      return { format, frames };
    },
  };
}

export function guestDecoder(name: keyof typeof GUEST_DECODERS): Codec {
  const guest = { modulePath: guestPath(name), inputBytes: GUEST_DECODERS[name].packetBytes };
  return {
    modulePath: guest.modulePath,
    run: async (inputPath, outputPath, observer) =>
      runGuest({ ...guest, observer, onFrame: () => observer?.onPacket() }, inputPath, outputPath),
  };
}
