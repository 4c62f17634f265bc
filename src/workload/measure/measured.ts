/** The workloads that can be timed: codecs, and our AV1 decoder. */

import { readFileSync } from 'node:fs';
import type { CodecWorkload } from '../codec/schema.js';
import { copiesOf } from '../module/copies.js';
import { packetsIn, type StoredPacket } from '../module/packets.js';
import { isOurAv1Decoder, type ModuleWorkload } from '../module/schema.js';
import type { PreparedWorkload, Workload } from '../workload.js';

type Measurable = CodecWorkload | ModuleWorkload;
export type MeasuredWorkload = PreparedWorkload<Measurable>;

export function isMeasurable(manifest: Workload): manifest is Measurable {
  return manifest.kind === 'codec' || (manifest.kind === 'wasm' && isOurAv1Decoder(manifest));
}

export function storedPacketsOf(manifest: ModuleWorkload, directory: string): StoredPacket[] {
  return packetsIn(readFileSync(copiesOf(manifest, directory).input as string));
}

/** The places of the packets that are decoded and not timed. */
export function hiddenPacketsOf({ manifest, sourcePath, hiddenPackets = [] }: MeasuredWorkload): readonly number[] {
  if (manifest.kind === 'codec') return hiddenPackets;
  return storedPacketsOf(manifest, sourcePath).flatMap(({ isHidden }, place) => (isHidden ? place : []));
}
