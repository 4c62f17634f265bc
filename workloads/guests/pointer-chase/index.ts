// Follows a linked list that is one random cycle through 32 MB. Each address comes from the load before, so misses
// cannot overlap, and a node comes round again only after all the others have passed through the cache.

const NODE_BYTES: i32 = 64;
const NODE_COUNT: i32 = 1 << 19;
const NODES_PER_FRAME: i32 = 20000;
const PAGE_BYTES: i32 = 65536;

const SEED: u32 = 1;
const LCG_MULTIPLIER: u32 = 1664525;
const LCG_INCREMENT: u32 = 1013904223;
const CHECKSUM_MULTIPLIER: i32 = 31;

/** The start of a cache line, whose other bytes are unused. */
@unmanaged
class ListNode {
  next: ListNode;
  value: i32;
}

const nodes: usize = memory.grow((NODE_COUNT * NODE_BYTES) / PAGE_BYTES) * PAGE_BYTES;
let cursor = nodeAt(0);
linkIntoOneCycle();

/** The first node in memory, where the chase starts. */
export function nodesPointer(): usize {
  return nodes;
}

/** Carries on from where the last frame stopped, and returns a checksum of the values met. */
export function frame(index: i32): i32 {
  let node = cursor;
  let checksum = index;
  for (let i = 0; i < NODES_PER_FRAME; i++) {
    checksum = checksum * CHECKSUM_MULTIPLIER + node.value;
    node = node.next;
  }
  cursor = node;
  return checksum;
}

function nodeAt(position: i32): ListNode {
  return changetype<ListNode>(nodes + position * NODE_BYTES);
}

/** Splices each node in after a random earlier one, which makes every cycle equally likely. */
function linkIntoOneCycle(): void {
  nodeAt(0).next = nodeAt(0);
  let random = SEED;
  for (let position = 1; position < NODE_COUNT; position++) {
    random = random * LCG_MULTIPLIER + LCG_INCREMENT;
    const earlier = nodeAt(i32((u64(random) * position) >> 32));
    const node = nodeAt(position);
    node.value = position;
    node.next = earlier.next;
    earlier.next = node;
  }
}
