import type { Activity } from '../../core/activity.js';
import type { Dependences } from '../../core/issue/scheme.js';
import { sumDependences } from './queue-tally.js';

/** The counts that describe a workload, whatever was powered. */
export type EventCounts = Pick<
  Activity,
  'operationsByKind' | 'mispredictions' | 'l1iMisses' | 'l1dMisses' | 'l2Misses' | 'l3Hits'
> & { readonly dependences?: Dependences };

export function sumEvents(parts: readonly EventCounts[]): EventCounts {
  const sum = (countOf: (part: EventCounts) => number): number =>
    parts.reduce((total, part) => total + countOf(part), 0);
  return {
    operationsByKind: parts[0].operationsByKind.map((_, kind) => sum((part) => part.operationsByKind[kind])),
    mispredictions: sum((part) => part.mispredictions),
    l1iMisses: sum((part) => part.l1iMisses),
    l1dMisses: sum((part) => part.l1dMisses),
    l2Misses: sum((part) => part.l2Misses),
    l3Hits: sum((part) => part.l3Hits),
    dependences: sumDependences(parts.map((part) => part.dependences)),
  };
}
