/** Sets of lines, each from the most to the least recently used. */
export class Cache {
  constructor(lines, ways) {
    this.ways = ways;
    this.sets = Array.from({ length: lines / ways }, () => []);
  }

  holds(number) {
    return this.sets[number % this.sets.length].some((line) => line.number === number);
  }

  touch(number) {
    const set = this.sets[number % this.sets.length];
    const at = set.findIndex((line) => line.number === number);
    const line = at >= 0 ? set.splice(at, 1)[0] : { number, isDirty: false, arrivalCycle: Infinity };
    set.unshift(line);
    const victim = set.length > this.ways ? set.pop() : undefined;
    return { line, isHit: at >= 0, dirtyVictim: victim?.isDirty ? victim : undefined };
  }
}
