/** The oracles on a table of operating points, where every frame's demand is known and the plan is never disturbed. */

import type { Frequencies } from '../../machine/frequencies.js';
import { TableClock } from '../../machine/opp-table.js';
import type { OracleHooks } from '../part.js';
import { tableModel } from './cost-model.js';
import { Follower } from './follower.js';
import { relaxedEndsS } from './mixtures.js';
import { Planner, type Usable } from './planner.js';
import { planOf } from './steps.js';
import type { Means } from './strategy.js';

export function tableOracle(clock: Frequencies, { scalesFrequency, mixes }: Means): OracleHooks {
  let follower: Follower;
  let usable: Usable;
  const stretchAt = (): number => 1;
  const none = (): number => 0;
  return {
    async profileOffline({ timing, demands }) {
      if (!demands || !(clock instanceof TableClock)) throw new Error('a table is played from known demands');
      const model = tableModel(clock, demands, timing);
      const settings = model.domains[0].settings.slice(scalesFrequency ? 0 : -1);
      usable = [settings];
      const givesUp = timing.late === 'drop';
      const endsS = mixes ? relaxedEndsS(model, settings, stretchAt) : undefined;
      follower = new Follower(new Planner(model, { mixes, givesUp, stretchAt, relaxedEndsS: endsS }));
    },
    // The first frame's clock is set beforehand, and every later frame starts as planned.
    foresee: ({ index }) => planOf(follower.stepsAt(index, usable, { waitS: 0, delayS: none, haltS: none })[0]),
  };
}
