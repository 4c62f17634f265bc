/** The tables that reports are made of. Every string here is plain text. */

export type Term = readonly [term: string, meaning: string];

export interface Cell {
  readonly text: string;
  /** What a column of numbers sorts by. */
  readonly value?: number;
}

export interface Heading {
  readonly heading: string;
  /** What the column means. It is left out where the heading says it all. */
  readonly meaning?: string;
  readonly isText?: boolean;
  /** A table that must fit one grid keeps its columns at least as far as the last essential one. */
  readonly isEssential?: boolean;
}

export interface Table {
  readonly kind: 'table';
  readonly title: string;
  readonly notes: readonly string[];
  readonly columns: readonly Heading[];
  readonly rows: readonly (readonly Cell[])[];
}

/** A column that has no cell in any row is left out. */
export interface Column<Item> extends Heading {
  cell(item: Item): Cell | undefined;
}

export function textColumn<Item>(heading: string, textOf: (item: Item) => string | undefined): Column<Item> {
  return { heading, isText: true, cell: (item) => ifKnown(textOf(item), (text) => ({ text })) };
}

export function numberColumn<Item>(
  [heading, meaning]: Term,
  measure: (item: Item) => number | undefined,
  format: (value: number) => string,
): Column<Item> {
  return { heading, meaning, cell: (item) => ifKnown(measure(item), (value) => ({ text: format(value), value })) };
}

/** The same column, with text that says more than its value. */
export function reworded<Item>(column: Column<Item>, textOf: (item: Item) => string): Column<Item> {
  return { ...column, cell: (item) => ({ ...column.cell(item), text: textOf(item) }) };
}

export function tabulate<Item>(
  title: string,
  notes: readonly string[],
  items: readonly Item[],
  columns: readonly Column<Item>[],
): Table {
  const shown = columns.filter(({ cell }) => items.some((item) => cell(item) !== undefined));
  return {
    kind: 'table',
    title,
    notes,
    columns: shown.map(({ cell: _cell, ...heading }) => heading),
    rows: items.map((item) => shown.map(({ cell }) => cell(item) ?? { text: '' })),
  };
}

export function termsOf({ columns }: Table): Term[] {
  return columns.flatMap(({ heading, meaning }): Term[] => (meaning ? [[heading, meaning]] : []));
}

export function ifKnown<Value, Result>(value: Value | undefined, use: (value: Value) => Result): Result | undefined {
  return value === undefined ? undefined : use(value);
}
