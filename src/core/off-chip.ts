import type { OffChipCycles } from '../machine/latency.js';
import type { Machine } from '../machine/schema.js';
import { Miss } from './annotation.js';
import { Calendar } from './calendar.js';

const enum Resource {
  L1Mshr,
  L2Port,
  L2Mshr,
  FirstBank,
}

/** When a missing line arrives, given the contention for MSHRs, the L2's ports and the memory banks. */
export class OffChip {
  readonly calendar: Calendar;
  cycles: OffChipCycles = { l2: 0, memory: 0, bankBusy: 0 };

  constructor(
    private readonly machine: Machine,
    horizonCycles: number,
  ) {
    this.calendar = new Calendar(Resource.FirstBank + machine.memory.banks, horizonCycles);
  }

  /** For a data access that starts in `accessCycle`. */
  dataArrival(accessCycle: number, miss: number): number {
    const { hitCycles, mshrs } = this.machine.l1d;
    const leastCycles = hitCycles + this.cycles.l2 + (miss & Miss.InL2 ? this.cycles.memory : 0);
    const start = this.calendar.findFree(Resource.L1Mshr, accessCycle, leastCycles, mshrs);
    const arrival = this.lineArrival(start + hitCycles, miss);
    this.calendar.hold(Resource.L1Mshr, start, arrival);
    return arrival;
  }

  /** For a request that reaches the L2 in `requestCycle`. */
  lineArrival(requestCycle: number, miss: number): number {
    const { calendar, cycles } = this;
    const { ports, mshrs } = this.machine.l2;
    const lookup = calendar.bookRun(Resource.L2Port, requestCycle, 1, ports);
    if (miss & Miss.L1VictimIsDirty) calendar.bookRun(Resource.L2Port, lookup, 1, ports);
    if (!(miss & Miss.InL2)) return lookup + cycles.l2;

    const start = calendar.findFree(Resource.L2Mshr, lookup + cycles.l2, cycles.memory, mshrs);
    // A victim shares its set, and so its bank, with the line that replaces it.
    const transfers = miss & Miss.L2VictimIsDirty ? 2 : 1;
    const bank = Resource.FirstBank + Math.floor(miss / Miss.BankUnit);
    const arrival = calendar.bookRun(bank, start, transfers * cycles.bankBusy, 1) + cycles.memory;
    calendar.hold(Resource.L2Mshr, start, arrival);
    return arrival;
  }
}
