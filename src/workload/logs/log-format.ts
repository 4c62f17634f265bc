/** The interface behind which each tool's log stands. */

import type { Sheet } from '../../base/csv/sheet.js';
import type { TextFile } from '../../base/csv/text-file.js';
import type { Column, Sample } from './columns.js';

/** A column that tells one stream's frames from another's. */
export interface StreamColumn extends Column {
  /** What `--where` has to say to keep a cell's stream, if that is not the cell itself. */
  patternOf?(text: string): string;
}

/** What one tool's log means. Columns that it leaves out are looked for under their usual names, except for stalls. */
export interface ToolLog {
  readonly sheet: Sheet;
  readonly work?: Column;
  /** The unit of a time whose name gives none. */
  readonly unit?: string;
  /** Whether the tool leaves no doubt of that unit, so that very little work is no sign of another. */
  readonly isUnitCertain?: boolean;
  readonly bits?: Column;
  readonly deadline?: Column;
  readonly period?: Column;
  /** A clock that the tool polls, in a unit that its name lacks. A row with no reading has the nearest earlier one. Null means that none is looked for. */
  readonly clock?: (Column & { readonly unit: string }) | null;
  /**
   * Where each row ran: a CPU's number as in `6` or `CPU6`, a cluster's name, or a kind of core as in `cortex-a55`,
   * `armv8_cortex_a55` or `cpu_atom`. On a device, each row's cycles are then those of its own cluster.
   */
  readonly ranOn?: Column;
  /** Rows in a run with one value here are parts of one frame, such as an interval's counts on each kind of core. Their work is added. */
  readonly partOf?: Column;
  readonly streams?: readonly StreamColumn[];
  /** The rows that are kept unless `--where` names the same column. */
  readonly preferred?: { readonly column: Column; readonly value: string };
  /** Sentences on what the format chose or mended, which are printed with how the log was read. */
  readonly notes?: readonly (string | false | undefined)[];
  /** A stream that is never the one that people want, such as the compositor's. */
  isBackground?(fields: readonly string[]): boolean;
  /** Why a row is no frame, in words that follow a count, as in "3 generated". */
  whyLeftOut?(fields: readonly string[], work: Column): string | undefined;
  /** Reasons not to take the column of work at its word, going by the first frames. */
  doubts?(work: Column, frames: Sample): (string | false | undefined)[];
}

/** The flags that may bear on how a format reads its file. */
export interface LogRequest {
  readonly where?: readonly string[];
  readonly measuredAt?: string;
  /** A name, or the settings that a baseline has. */
  readonly deadline?: string | object;
  readonly period?: string;
}

/** A format has one of the two methods. Each returns nothing for a file of another tool. */
export interface LogFormat {
  /** The tool's name, for messages. */
  readonly name: string;
  open?(file: TextFile, request: LogRequest): ToolLog | undefined;
  /** For files that are compressed, or too large to hold as text. It is asked before the file's text is read. */
  stream?(path: string, request: LogRequest): ToolLog | undefined;
}
