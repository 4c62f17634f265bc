import type { Clusters } from '../../machine/partitions.js';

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
