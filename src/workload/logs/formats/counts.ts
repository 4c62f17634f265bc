import { numberIn } from '../../../base/csv/cell.js';

/** A number that is known to be whole, so that groups of three digits are thousands. It is NaN for what is no number. */
export function countIn(text = ''): number {
  if (/^\d+$/.test(text)) return Number(text);
  return /^\d{1,3}(\D\d{2,3})*\D\d{3}$/.test(text) ? Number(text.replace(/\D/g, '')) : numberIn(text);
}
