/** A function's name as its source has it, from the symbol that a C++ or Rust compiler made of it. */

class SymbolReader {
  constructor(private rest: string) {}

  /** Takes what the pattern matches at the front, if it does. */
  take(pattern: RegExp): string | undefined {
    const [match] = new RegExp(`^(?:${pattern.source})`).exec(this.rest) ?? [];
    this.rest = this.rest.slice(match?.length ?? 0);
    return match;
  }

  /** Both schemes write an identifier after its length. */
  identifier(afterLength?: RegExp): string | undefined {
    const length = this.take(/0|\d+/);
    if (length === undefined) return undefined;
    if (afterLength) this.take(afterLength);
    return this.take(new RegExp(`.{${Math.min(Number(length), this.rest.length)}}`));
  }
}

function skipTemplateArguments(reader: SymbolReader): void {
  for (let depth = 1; depth > 0; ) {
    if (reader.take(/L[a-z]n?\d+E|[STA][0-9A-Z]*_|Dv\d+_/) || reader.identifier() !== undefined) continue;
    if (reader.take(/[INLXJF]/)) depth++;
    else if (reader.take(/E/)) depth--;
    else if (!reader.take(/./)) return;
  }
}

/** The Itanium C++ ABI, which Rust's older scheme follows too. */
function itaniumPath(reader: SymbolReader): string[] {
  const isNested = reader.take(/N[rVK]*[RO]?/);
  const path: string[] = [];
  do {
    reader.take(/(?:St)?L?/);
    const name = reader.identifier();
    // Constructors and operators have no name of their own.
    if (name === undefined) return [];
    path.push(name);
    while (reader.take(/B/)) reader.identifier();
    if (reader.take(/I/)) skipTemplateArguments(reader);
  } while (isNested && !reader.take(/E/));
  return path;
}

const DISAMBIGUATOR = /s[0-9a-zA-Z]*_/;

/** Rust's v0 scheme. It reads a path or a type, and gives nothing for what is not known here. */
function rustPath(reader: SymbolReader): string[] | undefined {
  const named = (parent: string[] | undefined): string[] | undefined => {
    reader.take(DISAMBIGUATOR);
    const name = reader.identifier(/_/);
    return parent && name !== undefined ? [...parent, name] : undefined;
  };
  const skipList = (): boolean => {
    while (!reader.take(/E/)) if (!rustPath(reader)) return false;
    return true;
  };
  if (reader.take(/C/)) return named([]);
  if (reader.take(/N[a-zA-Z]/)) return named(rustPath(reader));
  if (reader.take(/I/)) {
    const path = rustPath(reader);
    return skipList() ? path : undefined;
  }
  const block = reader.take(/[MXY]/);
  if (block) {
    if (block !== 'Y') reader.take(DISAMBIGUATOR);
    const parent = block === 'Y' ? [] : rustPath(reader);
    const type = rustPath(reader);
    const isRead = parent && type && (block === 'M' || rustPath(reader));
    return isRead ? [...parent, ...type.slice(-1)] : undefined;
  }
  if (reader.take(/[RQ](?:L[0-9a-zA-Z]*_)?|[POS]/)) return rustPath(reader);
  if (reader.take(/A/)) return rustPath(reader) && reader.take(/[a-z][0-9a-f]*_|B[0-9a-zA-Z]*_/) ? [] : undefined;
  if (reader.take(/T/)) return skipList() ? [] : undefined;
  return reader.take(/K?B[0-9a-zA-Z]*_|L[0-9a-zA-Z]*_|K[a-z]n?[0-9a-f]*_|[a-z]/) ? [] : undefined;
}

/** A name that the linker has demangled, such as `int lib::scale<int>(int)` or `<a::Type as a::Trait>::decode`. */
function writtenPath(name: string): string[] {
  let text = name.replaceAll('(anonymous namespace)::', '').replace(/^_?<(.+?)(?: as .*)?>::(?=\w)/, '$1::');
  for (let before = ''; before !== text; ) [before, text] = [text, text.replace(/(?:::)?<[^<>]*>|\[[^\]]*\]/g, '')];
  return (text.replace(/\(.*/, '').split(/[ *&]/).at(-1) as string).split('::');
}

const RUST_ESCAPES: Readonly<Record<string, string>> = { $LT$: '<', $GT$: '>', $u20$: ' ', $C$: ',', '..': '::' };

/** Gives `lib::Codec::decode`, without parameters, generic arguments or a hash. Any other name stays as it is. */
export function plainName(symbol: string): string {
  const reader = new SymbolReader(symbol);
  const path = reader.take(/_Z/) ? itaniumPath(reader) : reader.take(/_R\d*/) ? rustPath(reader) : [symbol];
  const text = (path ?? [])
    .filter((part) => part !== '_GLOBAL__N_1')
    .join('::')
    .replace(/::h[0-9a-f]{16}\b.*$|\s*\(?\.llvm\.\d+\)?$/, '')
    .replace(/\$\w+\$|\.\./g, (escaped) => RUST_ESCAPES[escaped] ?? '');
  return writtenPath(text).join('::') || symbol;
}
