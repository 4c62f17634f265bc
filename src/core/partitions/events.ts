import { Queue } from '../../machine/partitions.js';

/** What a partitioned back end counts for its energy. */
export const enum PartitionEvent {
  /** Hops along links, or passages through a FIFO. */
  Transfers,
  /** Of the table that reconfigures at branches. */
  TableAccesses,
  /** From here on, the `QueueUse` of each `Queue`, summed over clusters. */
  FirstQueue,
}

export const enum QueueUse {
  Operations,
  Reads,
  Results,
  /** Summed over entries: cycles spent waiting for an operand. */
  WaitingCycles,
  Count,
}

export const PARTITION_EVENTS: number = PartitionEvent.FirstQueue + Queue.Count * QueueUse.Count;

export function queueEvent(queue: Queue, use: QueueUse): number {
  return PartitionEvent.FirstQueue + queue * QueueUse.Count + use;
}
