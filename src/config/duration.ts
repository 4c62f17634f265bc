const POWER_OF_TEN: Readonly<Record<string, number>> = { s: 0, ms: -3, us: -6, µs: -6, μs: -6, ns: -9 };

/** Seconds for text such as `16.7ms`, or undefined if it is not a number with a unit of time. */
export function parseDurationS(text: string): number | undefined {
  const [, digits, exponent = '0', unit] =
    /^\s*([-+]?(?:\d+\.?\d*|\.\d+))(?:e([-+]?\d+))?\s*([mnuµμ]?s)\s*$/.exec(text) ?? [];
  // Shifting the decimal exponent gives the nearest double, where multiplying would round twice.
  return unit ? Number(`${digits}e${Number(exponent) + POWER_OF_TEN[unit]}`) : undefined;
}
