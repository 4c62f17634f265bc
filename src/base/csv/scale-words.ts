/** Words in a heading that scale its column, as in `Mcycles`, `cycles (thousands)` and `time (100 ns)`. */

export interface Scale {
  readonly powerOfTen: number;
  /** The heading without them. */
  readonly rest: string;
}

const POWERS: Readonly<Record<string, number>> = {
  k: 3,
  kilo: 3,
  thousand: 3,
  m: 6,
  mega: 6,
  million: 6,
  mio: 6,
  mn: 6,
  g: 9,
  giga: 9,
  billion: 9,
  bn: 9,
};
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const TEN_TO = String.raw`1e[-+]?\d\d?|10(?:\^|\*\*)[-+]?\d\d?`;
const ROUND = `${TEN_TO}|1(?:[,.' ]?000)+|10+|0[.,]0*1`;

/** The first group of each is the scale, and the whole match is taken out of the heading. */
const PATTERNS: readonly RegExp[] = [
  /(?:(?<!\p{L})in[ _]*)?(thousand|million|billion|(?<!\p{L})(?:mio|mn|bn)(?!\p{L}))s?(?:[ _]*of)?/iu,
  // A letter scales only cycles. RISC-V's counter of plain cycles is called mcycle.
  /(kilo|mega|giga)[-_ ]?(?=(?:cpu[-_ ]?)?cyc)/i,
  /(?<!\p{L})(?!mcycle(?!s))([kmg])[-_ ]?(?=cyc)/iu,
  /(?<=\p{Ll})([KMG])(?=[Cc]yc)/u,
  /(?<=cycles?(?:[-_ ]?count)?[-_ ([/]{0,3})(?:in[ _])?([kmg])(?=[)\]]?$)/i,
  new RegExp(String.raw`(?:(?<![\p{L}\d])x|(?<=cycles)x|[×*/])[ _]?(${ROUND})(?![\d.,])`, 'iu'),
  new RegExp(String.raw`(?<![\p{L}\d])(${TEN_TO})(?!\d)`, 'iu'),
  /(?<=[([] ?)(?:in )?'?(1?,?000)'?s?(?= ?[)\]])/i,
  // A bare number may be a label, as in power_1000_mhz, unless it stands in brackets with the unit.
  new RegExp(String.raw`(?<=[([] ?)(?:in |units of )?(${ROUND}) ?(?=\p{L}+ ?[)\]])`, 'iu'),
  /(?<![\p{L}\d])(100)(?= ?ns)/iu,
];

function powerOf(scale: string): number {
  const [, exponent] = /^(?:1e|10\^|10\*\*)(.+)$/i.exec(scale) ?? [];
  const zeros = scale.replace(/[^0]/g, '').length;
  return POWERS[scale.toLowerCase()] ?? (exponent ? Number(exponent) : /^0[.,]/.test(scale) ? -zeros : zeros);
}

export function scaleIn(heading: string): Scale {
  const plain = heading.replace(/⁻?[⁰¹²³⁴-⁹]+/g, (raised) =>
    ['^', ...[...raised].map((sign) => (sign === '⁻' ? '-' : SUPERSCRIPTS.indexOf(sign)))].join(''),
  );
  for (const pattern of PATTERNS) {
    const [, scale] = pattern.exec(plain) ?? [];
    if (scale !== undefined) return { powerOfTen: powerOf(scale), rest: plain.replace(pattern, '') };
  }
  return { powerOfTen: 0, rest: heading };
}
