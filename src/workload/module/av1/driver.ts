/** The driver of dav1d, as the package ogv builds it with Emscripten: one thread, with SIMD. */

import { createRequire } from 'node:module';
import { InputError } from '../../../base/errors.js';
import type { DriverContext, FrameCall } from '../../../guest/driver/driver.js';
import { GuestFailure } from '../../../guest/module-imports.js';
import { AV1_DECODER_BUILD } from '../../own-guests.js';
import { Av1Headers, type Sequence } from './headers.js';

interface Decoder {
  /** The last picture, which the glue copies out of the guest. */
  frameBuffer: object | null;
  init(done: () => void): void;
  processFrame(packet: Uint8Array, done: () => void): void;
  recycleFrame(picture: object): void;
}

function requireDecodable({ profile, isHighBitDepth, isMonochrome }: Sequence): void {
  const lacked = isHighBitDepth ? 'has more than 8 bits a sample' : (profile > 0 || isMonochrome) && 'is not 4:2:0';
  if (lacked)
    throw new InputError(
      `the AV1 video ${lacked}, and this build of dav1d takes only 8-bit 4:2:0; convert it, as in: ffmpeg -i FILE -pix_fmt yuv420p -c:v av1 clip.mkv`,
    );
}

export async function driveAv1({ instantiate }: Pick<DriverContext, 'instantiate'>): Promise<FrameCall> {
  const decoder: Decoder = await createRequire(import.meta.url)(`${AV1_DECODER_BUILD}.js`)({
    videoFormat: {},
    print: () => {},
    printErr: () => {},
    instantiateWasm: (imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => unknown) =>
      done(instantiate(imports)),
  });
  decoder.init(() => {});
  const headers = new Av1Headers();
  return (_index, packet) => {
    const type = headers.read(packet);
    if (headers.sequence) requireDecodable(headers.sequence);
    decoder.processFrame(packet, () => {});
    if (!decoder.frameBuffer)
      throw new GuestFailure(
        'dav1d made no picture of the AV1 packet; give an intact file that starts with a key frame',
      );
    decoder.recycleFrame(decoder.frameBuffer);
    decoder.frameBuffer = null;
    return { type, bytes: packet.length };
  };
}
