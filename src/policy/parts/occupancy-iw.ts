import { periodParameter, wholeNumber } from '../parameters.js';
import { definePart, type PolicyPart } from '../part.js';

/** Ponomarev et al., as in Sasanka, section 3.1.2, which gives no parameters. */
export const occupancyIw: PolicyPart = definePart({
  name: 'occupancy-iw',
  description: 'Shrinks the window when its youngest segment stays empty; grows it when it fills up',
  controls: ['window'],
  parameters: {
    period: periodParameter,
    fills: wholeNumber('Grow after a period in which the window filled up this often.', 1, 1),
  },
  create: ({ parameters }) => ({
    duringFrame: (core) => ({
      periodCycles: parameters.period,
      onPeriod() {
        if (core.count('youngestDispatches') === 0) core.resize('windowEntries', -1);
        else if (core.count('windowFills') >= parameters.fills) core.resize('windowEntries', 1);
      },
    }),
  }),
});
