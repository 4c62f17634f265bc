import { Half, Header, Isa, OpKind, OpWord, packHalves, packHeader } from '../../dist/core/ops.js';

/** Operations as plain objects: `{ kind, codeAddress, sources, destination, address, bytes, isVector }`. */

const KINDS = Object.keys(OpKind)
  .filter((key) => Number.isNaN(Number(key)))
  .map((name) => name[0].toLowerCase() + name.slice(1));

export function packOps(ops) {
  const words = new Int32Array(ops.length * OpWord.Count);
  for (const [index, { kind, codeAddress, sources, destination = 0, address, bytes = 0, isVector }] of ops.entries()) {
    const [a = 0, b = 0, c = 0] = sources;
    const header = packHeader(KINDS.indexOf(kind), sources.filter(Boolean).length, destination, bytes, isVector);
    words.set([header, packHalves(a, b), codeAddress, address ?? c], index * OpWord.Count);
  }
  return words;
}

export function unpackOps(words) {
  return Array.from({ length: words.length / OpWord.Count }, (_, index) => {
    const at = index * OpWord.Count;
    const header = words[at + OpWord.Header];
    const sources = words[at + OpWord.Sources];
    const extra = words[at + OpWord.Extra];
    const hasAddress = (header & Header.KindMask) >= OpKind.Load;
    return {
      kind: KINDS[header & Header.KindMask],
      codeAddress: words[at + OpWord.CodeAddress],
      sources: [sources & Half.Mask, sources >>> Half.Shift, hasAddress ? 0 : extra],
      destination: (header >>> Half.Shift) % Isa.Discard,
      address: hasAddress ? extra >>> 0 : undefined,
      bytes: (header >> Header.AccessBytesShift) & Header.AccessBytesMask,
      ...(header & Header.IsVector && !hasAddress && { isVector: true }),
    };
  });
}
