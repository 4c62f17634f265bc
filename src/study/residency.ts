import type { Execution } from './execution.js';
import type { Residency } from './results.js';

/** Adds up, over a run, the time at each window level and in each mode, and how often they changed. */
export class ResidencyTally {
  private readonly timeAtLevelS: Record<string, number> = {};
  private readonly timeInModeS: Record<string, number> = {};
  private levelSwitches = 0;
  private modeSwitches = 0;
  private runaheadEpisodes: number | undefined;

  add({ stretches }: Execution): void {
    const addTo = (timesS: Record<string, number>, key: string | number | undefined, timeS: number): void => {
      if (key !== undefined) timesS[key] = (timesS[key] ?? 0) + timeS;
    };
    this.modeSwitches += stretches.filter(
      ({ setup }, at) => at > 0 && setup.mode !== stretches[at - 1].setup.mode,
    ).length;
    for (const { setup, timing } of stretches) {
      addTo(this.timeInModeS, setup.mode, timing.cycles / setup.frequencyHz);
      for (const { powered, cycles } of timing.activity)
        addTo(this.timeAtLevelS, powered.level?.number, cycles / setup.frequencyHz);
      this.levelSwitches += timing.levelSwitches;
      if (setup.runsAhead) this.runaheadEpisodes = (this.runaheadEpisodes ?? 0) + timing.runaheadEpisodes;
    }
  }

  /** Only what the machine and the policy have. */
  get residency(): Residency {
    const { timeAtLevelS, timeInModeS, levelSwitches, modeSwitches, runaheadEpisodes } = this;
    return {
      ...(Object.keys(timeAtLevelS).length > 0 && { timeAtLevelS, levelSwitches }),
      ...(Object.keys(timeInModeS).length > 0 && { timeInModeS, modeSwitches }),
      runaheadEpisodes,
    };
  }
}
