import type { Clusters } from '../../machine/partitions.js';
import { Count, openCounts } from '../activity.js';
import type { Calendar } from '../calendar.js';
import { PartitionEvent } from './events.js';

/** The clusters on the way from one to another, the last included. */
type Router = (from: number, to: number) => number[];

function ringRouter(count: number): Router {
  return (from, to) => {
    const ahead = (to - from + count) % count;
    const step = ahead <= count - ahead ? 1 : count - 1;
    return Array.from({ length: Math.min(ahead, count - ahead) }, (_, hop) => (from + (hop + 1) * step) % count);
  };
}

/** Along the row, and then along the column. */
function gridRouter(count: number): Router {
  const width = Math.ceil(Math.sqrt(count));
  return (from, to) => {
    const way: number[] = [];
    for (let at = from; at !== to; way.push(at)) {
      const across = Math.sign((to % width) - (at % width));
      at += across !== 0 ? across : width * Math.sign(to - at);
    }
    return way;
  };
}

/** Which links join each pair of clusters. */
export class Topology {
  readonly links: number;
  /** By `from * count + to`. */
  private readonly routes: Uint8Array[] = [];
  private readonly count: number;

  constructor({ count, links }: Pick<Clusters, 'count' | 'links'>) {
    const router = links === 'ring' ? ringRouter(count) : gridRouter(count);
    const numbers = new Map<string, number>();
    const linkBetween = (from: number, to: number): number => {
      const key = `${from} ${to}`;
      numbers.set(key, numbers.get(key) ?? numbers.size);
      return numbers.get(key) as number;
    };
    for (let from = 0; from < count; from++) {
      for (let to = 0; to < count; to++) {
        const way = router(from, to);
        this.routes.push(Uint8Array.from(way.map((next, hop) => linkBetween(way[hop - 1] ?? from, next))));
      }
    }
    this.links = numbers.size;
    this.count = count;
  }

  route(from: number, to: number): Uint8Array {
    return this.routes[from * this.count + to];
  }
}

/** Carries values and addresses between clusters. Older operations book the links first. */
export class Network {
  private readonly hopCycles: number;
  private readonly linkTransfers: number;
  /** By link: when a broadcast leaves its far end. */
  private readonly broadcastCycles: Int32Array;

  /** The links are the calendar's resources from `firstLink` on. */
  constructor(
    { hopCycles, linkTransfers }: Clusters,
    private readonly topology: Topology,
    private readonly calendar: Calendar,
    private readonly firstLink: number,
  ) {
    this.hopCycles = hopCycles;
    this.linkTransfers = linkTransfers;
    this.broadcastCycles = new Int32Array(topology.links);
  }

  /** With no contention, as on the front end's own network. */
  latencyCycles(from: number, to: number): number {
    return this.topology.route(from, to).length * this.hopCycles;
  }

  /** Returns when it arrives. */
  send(from: number, to: number, cycle: number): number {
    const route = this.topology.route(from, to);
    let arrival = cycle;
    for (let hop = 0; hop < route.length; hop++) arrival = this.cross(route[hop], arrival);
    return arrival;
  }

  /** Sends to each of the first `clusters`, taking each link once. Returns when it has reached them all. */
  broadcast(from: number, clusters: number, cycle: number): number {
    const { broadcastCycles } = this;
    let latest = cycle;
    broadcastCycles.fill(-1);
    for (let cluster = 0; cluster < clusters; cluster++) {
      let arrival = cycle;
      for (const link of this.topology.route(from, cluster)) {
        if (broadcastCycles[link] < 0) broadcastCycles[link] = this.cross(link, arrival);
        arrival = broadcastCycles[link];
      }
      latest = Math.max(latest, arrival);
    }
    return latest;
  }

  private cross(link: number, cycle: number): number {
    openCounts[Count.PartitionEvents + PartitionEvent.Transfers]++;
    return this.calendar.book(this.firstLink + link, cycle, this.linkTransfers) + this.hopCycles;
  }
}
