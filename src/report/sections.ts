/** The tables that reports are made of. Every string here is plain text. */

export interface Row {
  readonly cells: readonly string[];
  /** Energy as a share of the table's largest, in tables that rank by it. */
  readonly bar?: number;
}

export interface Section {
  readonly title: string;
  readonly notes: readonly string[];
  /** The first column is text, and the others are numbers. */
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

/** A column that has no value in any row is left out. */
export type Column<Item> = readonly [heading: string, cell: (item: Item) => string | undefined];

type Grid = Pick<Section, 'columns' | 'rows'>;

export function tabulate<Item>(items: readonly Item[], columns: readonly Column<Item>[]): Grid {
  const shown = columns.filter(([, cell]) => items.some((item) => cell(item) !== undefined));
  return {
    columns: shown.map(([heading]) => heading),
    rows: items.map((item) => ({ cells: shown.map(([, cell]) => cell(item) ?? '') })),
  };
}

export function rankByEnergy<Item>(
  items: readonly Item[],
  columns: readonly Column<Item>[],
  energyOf: (item: Item) => number,
): Grid {
  const ranked = items.toSorted((a, b) => energyOf(a) - energyOf(b));
  const largest = energyOf(ranked[ranked.length - 1]);
  const grid = tabulate(ranked, columns);
  return { ...grid, rows: grid.rows.map((row, index) => ({ ...row, bar: energyOf(ranked[index]) / largest })) };
}

export function ifKnown<Value>(value: Value | undefined, format: (value: Value) => string): string | undefined {
  return value === undefined ? undefined : format(value);
}
