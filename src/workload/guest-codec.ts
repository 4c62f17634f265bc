import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { packagePath } from '../io/package-path.js';
import type { Encoder } from './codec.js';
import type { RawMedia } from './media.js';

/** What our own encoders, in workloads/guests, export. */
interface GuestExports {
  readonly memory: WebAssembly.Memory;
  inputPointer(): number;
  outputPointer(): number;
  /** Encodes the frame at `inputPointer`, and returns the number of bytes at `outputPointer`. */
  frame(): number;
}

const CONTAINERS = { 'gsm-encoder': 'gsm' } as const;

export function guestEncoder(name: keyof typeof CONTAINERS, { frameBytes }: RawMedia): Encoder {
  const modulePath = packagePath(`dist/guests/${name}.wasm`);
  return {
    modulePath,
    container: CONTAINERS[name],
    async run(inputPath, outputPath, observer): Promise<void> {
      const instance =
        observer?.tracer.instantiate({}) ?? (await WebAssembly.instantiate(readFileSync(modulePath))).instance;
      const guest = instance.exports as unknown as GuestExports;
      const view = (address: number, bytes: number): Uint8Array => new Uint8Array(guest.memory.buffer, address, bytes);
      const input = openSync(inputPath, 'r');
      const output = openSync(outputPath, 'w');
      try {
        while (readSync(input, view(guest.inputPointer(), frameBytes)) === frameBytes) {
          const packetBytes = observer ? observer.tracer.trace(guest.frame) : guest.frame();
          writeFileSync(output, view(guest.outputPointer(), packetBytes));
          observer?.onFrame(packetBytes);
        }
      } finally {
        closeSync(input);
        closeSync(output);
      }
    },
  };
}
