import type { RunView } from '../format.js';
import { MOST_TYPES } from './record.js';
import type { TypeTotals } from './schema.js';

/** A run's totals for each frame type, in the order in which the types first come. They are empty if not known. */
export function totalsByType({ frames, byType = [] }: RunView): TypeTotals[] {
  if (frames.length === 0) return byType;
  const totals = new Map<string, TypeTotals>();
  for (const { type, energyJ, timeS, missed, cycles, instructions } of frames) {
    let own = totals.get(type);
    if (!own) {
      if (totals.size === MOST_TYPES) return [];
      own = { type, frames: 0, energyJ: 0, timeS: 0, misses: 0, cycles: 0 };
      totals.set(type, own);
    }
    own.frames++;
    own.energyJ += energyJ;
    own.timeS += timeS;
    own.misses += Number(missed);
    own.cycles += cycles;
    if (instructions !== undefined) own.instructions = (own.instructions ?? 0) + instructions;
  }
  return [...totals.values()];
}
