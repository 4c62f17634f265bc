/** Seeded programs for differential tests: loops of random bodies, with a mix and a footprint drawn from the seed. */

export function seededRandom(seed) {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

const FOOTPRINT_BYTES = [256, 4096, 32_768, 262_144, 4_194_304];

function randomLoop(random, firstAddress) {
  const below = (limit) => Math.floor(random() * limit);
  const pick = (items) => items[below(items.length)];
  const weights = Object.entries({
    intAlu: 20 + below(40),
    intMultiply: below(8),
    intDivide: below(2),
    float: pick([0, 0, 10, 40]),
    floatMultiply: pick([0, 0, 10]),
    floatDivide: pick([0, 0, 0, 1]),
    load: 5 + below(25),
    store: below(12),
    branch: below(14),
  });
  const kinds = weights.flatMap(([kind, weight]) => new Array(weight).fill(kind));
  const registers = 8 + below(56);
  // Some operands are immediates.
  const source = () => (random() < 0.25 ? 0 : 1 + below(registers));
  return Array.from({ length: 20 + below(200) }, (_, index) => {
    const kind = pick(kinds);
    const op = { kind, codeAddress: firstAddress + 4 * index, sources: [source(), kind === 'load' ? 0 : source()] };
    if (kind !== 'store' && kind !== 'branch') op.destination = 1 + below(registers);
    if (kind === 'intAlu' && random() < 0.05) op.sources.push(source());
    if (kind === 'branch') op.takenShare = pick([0, 0, 0.02, 0.1, 0.5, 1]);
    if (kind === 'load' || kind === 'store') {
      op.bytes = pick([1, 2, 4, 4, 8, 16]);
      op.footprintBytes = pick(FOOTPRINT_BYTES.slice(0, 1 + below(FOOTPRINT_BYTES.length)));
      op.stream = random() < 0.7 ? below(op.footprintBytes / op.bytes) : undefined;
    }
    return op;
  });
}

export function randomProgram(seed, length) {
  const random = seededRandom(seed);
  const loops = Array.from({ length: 6 }, (_, index) => randomLoop(random, 0x1000 + index * 0x1400));
  const ops = [];
  let body = loops[0];
  for (let iteration = 0; ops.length < length; iteration++) {
    for (let index = 0; index < body.length; index++) {
      const { takenShare, footprintBytes, stream, ...op } = body[index];
      if (op.bytes) {
        const slots = footprintBytes / op.bytes;
        op.address =
          footprintBytes +
          op.bytes * (stream === undefined ? Math.floor(random() * slots) : (stream + iteration) % slots);
      }
      if (op.kind === 'branch') {
        if (random() < takenShare) index = Math.min(index + 3, body.length - 1);
        op.address = body[index].codeAddress + 4;
      }
      ops.push(op);
    }
    const codeAddress = body.at(-1).codeAddress + 4;
    if (random() < 0.05) body = loops[Math.floor(random() * loops.length)];
    ops.push({ kind: 'jump', codeAddress, sources: [], address: body[0].codeAddress });
  }
  return ops;
}
