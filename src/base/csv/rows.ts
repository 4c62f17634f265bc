import { CsvError, parse } from 'csv-parse/sync';

/** As a delimiter, this stands for any run of white space. */
export const SPACES = ' ';

type RowVisitor = (fields: string[], line: number) => void;

/** A misplaced or unclosed quote. `line`, counted from 1, is that of the row that holds the quote. */
export class QuoteFault extends Error {
  constructor(readonly line: number) {
    super('a quote is misplaced or never closed');
  }
}

function eachQuotedRow(text: string, delimiter: string, visit: RowVisitor): void {
  let line = 0;
  const onRecord = (fields: string[], { lines }: { lines: number }): null => {
    line = lines;
    visit(fields, line);
    return null;
  };
  try {
    parse(text, { delimiter, trim: true, relax_quotes: true, relax_column_count: true, on_record: onRecord });
  } catch (error) {
    throw error instanceof CsvError ? new QuoteFault(line + 1) : error;
  }
}

/** Fields come trimmed. Logs seldom have quotes, and splitting one that has none is ten times as fast as parsing it. */
export function eachRow(text: string, delimiter: string, visit: RowVisitor): void {
  if (delimiter !== SPACES && text.includes('"')) {
    eachQuotedRow(text, delimiter, visit);
    return;
  }
  for (let [start, line] = [0, 1]; start < text.length; line++) {
    const end = (text.indexOf('\n', start) + 1 || text.length + 1) - 1;
    const fields =
      delimiter === SPACES ? text.slice(start, end).trim().split(/\s+/) : text.slice(start, end).split(delimiter);
    for (let at = 0; at < fields.length; at++) fields[at] = fields[at].trim();
    visit(fields, line);
    start = end + 1;
  }
}
