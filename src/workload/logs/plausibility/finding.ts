/** Something that cannot be right, or hardly. Rows count from 0, among those that were taken for frames. */
export interface Finding {
  /** The first row that shows it. */
  readonly row: number;
  /** What is wrong and the fix, to follow the file and the line. */
  readonly fault: string;
  readonly isRefusal?: boolean;
  /** The rows that are no frames, and why, in words that follow a count. */
  readonly leftOut?: { readonly rows: readonly number[]; readonly reason: string };
}
