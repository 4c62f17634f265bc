/** Linux's default thermal governor, after get_target_state() in gov_step_wise.c of Linux 6.12. */

import type { Trip } from '../../../machine/devices/thermal-schema.js';
import { type CoolingRequest, type ThermalGovernor, thresholdAt } from './cooling-device.js';

export function stepWise(trip: Trip, requests: readonly CoolingRequest[]): ThermalGovernor {
  const isCrossedAt = thresholdAt(trip.temperatureC, trip.hysteresisK);
  let lastC = Number.NEGATIVE_INFINITY;
  return (temperatureC) => {
    // The first reading counts as a rise, so a zone that starts hot is throttled at once.
    const trend = Math.sign(temperatureC - lastC);
    const isCrossed = isCrossedAt(temperatureC);
    lastC = temperatureC;
    for (const request of requests) {
      // A step is from the device's state, which another trip may have set.
      const { state } = request.device;
      if (isCrossed && trend > 0) request.ask(state + 1);
      else if (isCrossed && trend < 0) request.ask(Math.max(state - 1, request.lower + 1));
      else if (trend < 0) request.state = 0;
    }
  };
}
