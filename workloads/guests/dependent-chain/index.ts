// Finds the host's clock. An addition and an exclusive or take one cycle each on every core, and each needs the last.

/** Takes 32 cycles a round. `other` is an argument so that no compiler can fold the chain. */
export function chain(rounds: i32, other: i32): i32 {
  let value = rounds;
  for (let round = 0; round < rounds; round++) {
    value = inline.always(fourPairs(value, other));
    value = inline.always(fourPairs(value, other));
    value = inline.always(fourPairs(value, other));
    value = inline.always(fourPairs(value, other));
  }
  return value;
}

function fourPairs(value: i32, other: i32): i32 {
  const half = (((value + other) ^ other) + other) ^ other;
  return (((half + other) ^ other) + other) ^ other;
}
