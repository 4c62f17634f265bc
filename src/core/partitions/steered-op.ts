import { AnnotatedWord } from '../annotation.js';
import { Unit } from '../opcodes.js';
import { Half, Header, Isa, MAX_SOURCES, OpKind, OpWord } from '../ops.js';
import { Count, openCounts } from '../tables/activity-counters.js';
import { frameTable } from '../tables/owner.js';
import { unitsByKind } from '../unit-pools.js';
import { PartitionEvent, QueueUse } from './events.js';
import * as sites from './sites.js';

const counts = openCounts;
const units = unitsByKind();
const { siteOf } = sites;
const READS_MASK = MAX_SOURCES;

export const enum Home {
  /** The home of a value that every partition has: one from before the frame, or an immediate. */
  Everywhere = 0xff,
}

/** The cluster or the domain that computes each register's latest value. */
export const homes: Uint8Array = frameTable(Uint8Array, Isa.Registers);

class SteeredOp {
  header = 0;
  kind = OpKind.IntAlu;
  unit = Unit.Alu;
  notes = 0;
  extra = 0;
  site = 0;
  sourceA = 0;
  sourceB = 0;
  sourceC = 0;
  destination = 0;

  read(ops: Int32Array, at: number): void {
    const header = ops[at + OpWord.Header];
    const sources = ops[at + OpWord.Sources];
    this.header = header;
    this.kind = header & Header.KindMask;
    this.unit = units[header & Header.KindMask];
    this.notes = ops[at + AnnotatedWord.Notes];
    this.extra = ops[at + AnnotatedWord.Extra];
    this.site = siteOf(header, this.notes);
    this.sourceA = sources & Half.Mask;
    this.sourceB = sources >>> Half.Shift;
    this.sourceC = this.unit === Unit.AddressGenerator ? Isa.NoRegister : this.extra;
    this.destination = header >>> Half.Shift;
  }

  /** Counts the operation's passage through a `Queue`. */
  countUse(queue: number, waitingCycles: number): void {
    const { header } = this;
    const first = Count.PartitionEvents + PartitionEvent.FirstQueue + queue * QueueUse.Count;
    counts[first + QueueUse.Operations]++;
    counts[first + QueueUse.Reads] += (header >> Header.ReadsShift) & READS_MASK;
    counts[first + QueueUse.Results] += (header >> Header.WritesShift) & 1;
    counts[first + QueueUse.WaitingCycles] += waitingCycles;
  }
}

/** The operation that the back end is working on. */
export const steeredOp: SteeredOp = new SteeredOp();
