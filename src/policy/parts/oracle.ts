import type { Clock } from '../../machine/clock.js';
import type { Resources } from '../../machine/resources.js';
import { configurationsOf, configurationsParameter } from '../configurations.js';
import { leastBy } from '../least-by.js';
import { defineOracle, type FramePlan, type OraclePart, type Rehearsal } from '../part.js';

/** With leakage, running faster than needed can save energy, so a continuous range is tried in this many steps. */
const FREQUENCY_STEPS = 32;

/** The frequencies that the policy may use. */
interface Range {
  atLeast(neededHz: number): number;
  /** The faster-than-needed frequencies to consider. */
  readonly stops: readonly number[];
}

function rangeOf(clock: Clock, scalesFrequency: boolean, leaks: boolean): Range {
  if (!scalesFrequency) return { atLeast: () => clock.maxHz, stops: [] };
  const stepHz = (clock.maxHz - clock.minHz) / FREQUENCY_STEPS;
  const steps = Array.from({ length: FREQUENCY_STEPS }, (_, step) => clock.atLeast(clock.minHz + step * stepHz));
  const stops = leaks ? [...steps, ...clock.points.map(({ frequencyHz }) => frequencyHz)] : [];
  return { atLeast: (neededHz) => clock.atLeast(neededHz), stops };
}

/**
 * The search for one configuration's best frequency. Memory takes more cycles at a faster clock, so the frequency
 * that a trial calls for needs a trial of its own, until the two agree.
 */
class FrequencySearch {
  /** The cheapest trial that met the deadline. */
  best: Rehearsal | undefined;
  fastest: Rehearsal;
  private next: { frequencyHz: number; energyJ: number } | undefined;
  private lateHz = 0;
  private readonly tried = new Set<number>();

  constructor(
    private readonly rehearse: (frequencyHz: number) => Rehearsal,
    private readonly range: Range,
    private readonly deadlineS: number,
    firstHz: number,
  ) {
    this.fastest = rehearse(firstHz);
    this.learnFrom(this.fastest);
  }

  get isSettled(): boolean {
    return this.next === undefined;
  }

  /** What the search is expected to end at. */
  get promiseJ(): number {
    return this.next?.energyJ ?? this.best?.energyJ ?? Number.POSITIVE_INFINITY;
  }

  step(): void {
    if (this.next) this.learnFrom(this.rehearse(this.next.frequencyHz));
  }

  private learnFrom(trial: Rehearsal): void {
    this.tried.add(trial.frequencyHz);
    if (trial.timeS < this.fastest.timeS) this.fastest = trial;
    if (trial.timeS > this.deadlineS) this.lateHz = Math.max(this.lateHz, trial.frequencyHz);
    else if (!this.best || trial.energyJ < this.best.energyJ) this.best = trial;

    const neededHz = this.range.atLeast(Math.max(trial.cycles / this.deadlineS, this.lateHz + 1));
    const options = [neededHz, ...this.range.stops.filter((frequencyHz) => frequencyHz > neededHz)];
    const next = leastBy(
      options.map((frequencyHz) => ({ frequencyHz, energyJ: trial.energyAt(frequencyHz) })),
      ({ energyJ }) => energyJ,
    );
    const isWorthTrying =
      next.frequencyHz > this.lateHz &&
      !this.tried.has(next.frequencyHz) &&
      next.energyJ < (this.best?.energyJ ?? Number.POSITIVE_INFINITY);
    this.next = isWorthTrying ? next : undefined;
  }
}

/**
 * Best-first search. The whole machine needs the lowest frequency, so trying the others at that one underestimates
 * their cycles and their energy: a search that promises no saving can be left unfinished.
 */
function search(
  start: (configuration: Resources, firstHz: number) => FrequencySearch,
  configurations: readonly Resources[],
  guessHz: number,
): Rehearsal {
  const whole = start(configurations[0], guessHz);
  while (!whole.isSettled) whole.step();
  const { frequencyHz } = whole.best ?? whole.fastest;
  const searches = [whole, ...configurations.slice(1).map((configuration) => start(configuration, frequencyHz))];
  for (;;) {
    const leader = leastBy(searches, ({ promiseJ }) => promiseJ);
    if (leader.isSettled) return leader.best ?? leastBy(searches, ({ fastest }) => fastest.timeS).fastest;
    leader.step();
  }
}

export const oracle: OraclePart = defineOracle({
  name: 'oracle',
  description: 'For each frame, the least-energy configuration (and frequency, with dvs) that meets the deadline',
  controls: ['configuration'],
  parameters: { configs: configurationsParameter },
  create({ machine, clock, parameters, scalesFrequency }) {
    const configurations = configurationsOf(machine, parameters.configs);
    const range = rangeOf(clock, scalesFrequency, machine.power.leakageW > 0);
    // Only a starting point, which saves trials.
    const lastHz = new Map<string, number>();
    return {
      foresee({ type, deadlineS }, rehearse): FramePlan {
        const bestWith = (suspendControllers: boolean): Rehearsal =>
          search(
            (configuration, firstHz) => {
              const atFrequency = (frequencyHz: number): Rehearsal =>
                rehearse({ configuration, frequencyHz, suspendControllers });
              return new FrequencySearch(atFrequency, range, deadlineS, firstHz);
            },
            configurations,
            lastHz.get(type) ?? clock.maxHz,
          );
        // Controllers cost some speed, and that must not cost a deadline.
        const adapted = bestWith(false);
        const fallback = adapted.timeS > deadlineS ? bestWith(true) : adapted;
        const { configuration, frequencyHz } = fallback.timeS < adapted.timeS ? fallback : adapted;
        lastHz.set(type, frequencyHz);
        return { configuration, frequencyHz, suspendControllers: fallback.timeS < adapted.timeS };
      },
    };
  },
});
