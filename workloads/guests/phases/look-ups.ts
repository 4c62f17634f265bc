// The memory-bound phase: hashed look-ups in a 32 MB table. No address depends on a load, so the number of misses in
// flight is set by how many look-ups, of about 30 operations each, fit in the instruction window.

const SLOT_BITS: i32 = 22;
const SLOT_COUNT: i32 = 1 << SLOT_BITS;
const SLOT_BYTES: i32 = 8;
const PAGE_BYTES: i32 = 65536;
const LOOK_UPS_PER_BATCH: u32 = 3 << 16;

// The golden ratio's fraction, to 32 and to 52 bits.
const HASH_MULTIPLIER: u32 = 0x9e3779b9;
const FILL_INCREMENT: u64 = 0x9e3779b97f4a7;

const table: usize = memory.grow((SLOT_COUNT * SLOT_BYTES) / PAGE_BYTES) * PAGE_BYTES;
fillTable();

/** Each batch has keys of its own, so it finds little of the one before in the cache. */
export function lookUpBatch(batch: u32): u32 {
  const firstKey = batch * LOOK_UPS_PER_BATCH;
  let sum: u32 = 0;
  for (let key = firstKey; key !== firstKey + LOOK_UPS_PER_BATCH; key++) {
    const hash = scramble(scramble(scramble(key)));
    const entry = load<u64>(table + (hash >> (32 - SLOT_BITS)) * SLOT_BYTES);
    sum += scramble(scramble(u32(entry) ^ hash) + u32(entry >> 32));
  }
  return sum;
}

function scramble(value: u32): u32 {
  return (value ^ (value >> 16)) * HASH_MULTIPLIER;
}

function fillTable(): void {
  let entry: u64 = 0;
  for (let at = table; at < table + SLOT_COUNT * SLOT_BYTES; at += SLOT_BYTES) {
    store<u64>(at, entry);
    entry += FILL_INCREMENT;
  }
}
