// Engines may round the built-in sine differently, whereas the four basic operations are exactly specified.
// Angles are in turns: 1 is a full circle.

const RADIANS_PER_TURN: number = 6.283185307179586;

/** A Taylor polynomial over the nearest quarter turn, within 6e-8 of the true value. */
export function sine(turns: number): number {
  const wrapped = turns - Math.floor(turns + 0.25);
  const x = RADIANS_PER_TURN * (wrapped > 0.25 ? 0.5 - wrapped : wrapped);
  const square = x * x;
  return x * (1 - (square / 6) * (1 - (square / 20) * (1 - (square / 42) * (1 - (square / 72) * (1 - square / 110)))));
}

/** Goes through the half angle to stay accurate near zero, where it sets the pitch of low notes. */
export function cosine(turns: number): number {
  const half = sine(turns / 2);
  return 1 - 2 * half * half;
}
