/** Engines may differ in the last bit of these functions, and results must not. */
export const log = (value: number): number => Math.fround(Math.log(Math.max(value, 1)));
export const exp = (value: number): number => Math.fround(Math.exp(value));

export function towards(old: number, next: number, weight: number): number {
  return old + weight * (next - old);
}

export function within(limit: number, value: number): number {
  return Math.max(Math.min(value, limit), -limit);
}
