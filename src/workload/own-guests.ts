import { createRequire } from 'node:module';
import { packagePath } from '../base/package-path.js';

/** Our own codecs, built from workloads/guests. All take or give 8 kHz mono speech. */
export const GUEST_ENCODERS = {
  'gsm-encoder': { format: 'gsm', frameSamples: 160, frameTypes: ['audio'] },
  'ldcelp-encoder': { format: 'ldcelp', frameSamples: 5, frameTypes: ['plain', 'adapt'] },
} as const;

export const GUEST_DECODERS = { 'ldcelp-decoder': { format: 'ldcelp', packetBytes: 2 } } as const;

export const GUEST_SAMPLE_RATE_HZ = 8000;

/** What a manifest calls dav1d, and our driver for it. */
export const AV1_DECODER = 'av1-decoder';
/** Its glue and its module, without their extensions. */
export const AV1_DECODER_BUILD = 'ogv/dist/ogv-decoder-video-av1-simd-wasm';

/** The modules that we ship, which a manifest can name in place of a path. */
export const GUEST_MODULES: readonly string[] = ['phases', 'pointer-chase', 'rotate-4k', AV1_DECODER];

export function guestPath(name: string): string {
  if (name === AV1_DECODER) return createRequire(import.meta.url).resolve(`${AV1_DECODER_BUILD}.wasm`);
  return packagePath(`dist/guests/${name}.wasm`);
}
