/** From what a guest or its driver says of a frame to the frame's type and size. */

import { type FrameReport, GuestFailure } from '../../guest/module-imports.js';
import type { WorkloadFrame } from '../workload.js';
import { FRAME_TYPE, type ModuleWorkload, OTHER_RESULTS } from './schema.js';

const UNTYPED = 'frame';

/** WebAssembly's integers have no sign, so a manifest may write a result either way. */
const spellingsOf = (result: number): number[] => (result < 0 ? [result, result >>> 0] : [result]);

export function isEnd({ endResult = [] }: ModuleWorkload, { result }: FrameReport): boolean {
  return result !== undefined && spellingsOf(result).some((one) => [endResult].flat().includes(one));
}

function typeOf({ frameTypes }: ModuleWorkload, { type, result }: FrameReport): unknown {
  if (type !== undefined && typeof type !== 'number') return type;
  const code = type ?? result;
  if (!frameTypes) return type ? String.fromCharCode(type) : UNTYPED;
  if (code === undefined)
    throw new GuestFailure('it gave no result for frameTypes to map; return an integer, or remove frameTypes');
  const listed = [...spellingsOf(code), OTHER_RESULTS].map((key) => frameTypes[key]).find(Boolean);
  if (listed) return listed;
  throw new GuestFailure(
    `it gave ${code}, which frameTypes does not list; add "${code}" or "${OTHER_RESULTS}" there, or set endResult if it means the end`,
  );
}

export function frameOf(manifest: ModuleWorkload, report: FrameReport): WorkloadFrame {
  const [type, { bytes }] = [typeOf(manifest, report), report];
  if (typeof type !== 'string' || !FRAME_TYPE.test(type)) {
    const fix =
      typeof report.type === 'number'
        ? "report a letter such as 'I', or map numbers with frameTypes"
        : 'give a short word, such as "I"';
    throw new GuestFailure(`it gave the frame type ${JSON.stringify(report.type)}; ${fix}`);
  }
  if (bytes === undefined) return { type };
  if (!Number.isSafeInteger(bytes) || bytes < 0)
    throw new GuestFailure(`it gave the size ${String(bytes)}; give a whole number of bytes`);
  return { type, bytes };
}
