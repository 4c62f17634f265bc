/** The arithmetic mean. There must be at least one value. */
export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}

/** Each count's share of the total. The shares are all zero if the counts are. */
export function sharesOf(counts: readonly number[]): number[] {
  const total = counts.reduce((sum, count) => sum + count, 0);
  return counts.map((count) => count / (total || 1));
}

/** The value to so many significant digits. */
export function roundedTo(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** Whether a value differs from another by at most a share of that other. */
export function isNear(value: number, other: number, share: number): boolean {
  return Math.abs(value - other) <= share * other;
}

export function isPowerOfTwo(value: number): boolean {
  return Number.isInteger(value) && value > 0 && (value & (value - 1)) === 0;
}
