import type { Static } from 'typebox';
import { count, inUnit, positive, record } from '../../base/settings/schema-parts.js';
import Type from '../../base/settings/typebox.js';

const celsius = (description: string): Type.TNumber => Type.Number({ description, minimum: -100, maximum: 300 });
const watts = (description: string): Type.TOptional<Type.TNumber> =>
  Type.Optional(inUnit('W', Type.Number({ description, minimum: 0, maximum: 10_000 })));
const gain = (description: string): Type.TOptional<Type.TNumber> =>
  Type.Optional(Type.Number({ description, minimum: 0, maximum: 10_000 }));

const PowerBudgetSchema = record({
  governor: Type.Optional(
    Type.Enum(['power_allocator', 'pixel'], {
      description: "Whose rules share the budget out: Linux's power_allocator, if left out, or a Pixel's thermal HAL.",
    }),
  ),
  sustainableW: inUnit('W', positive("The budget at the trip's temperature (sustainable-power).", 10_000)),
  switchOnC: Type.Optional(celsius('There is no budget below this, in °C. If left out there always is one.')),
  overshootWPerK: gain("The proportional gain above the trip (k_po); Linux's estimate if left out."),
  undershootWPerK: gain("The proportional gain below the trip (k_pu); Linux's estimate if left out."),
  integralWPerK: gain("The integral gain, for each poll (k_i); Linux's estimate if left out."),
  integralCutoffK: Type.Optional(
    Type.Number({
      description: 'The integral moves only while the temperature is less than this below the trip; 0 if left out.',
      minimum: -100,
      maximum: 100,
    }),
  ),
  maxIntegralW: watts('The integral term is clamped to this size.'),
  minW: watts('The smallest budget; 0 if left out.'),
  maxW: watts("The largest budget; all the cores' power at their top clocks if left out."),
});

const TripSchema = record({
  temperatureC: celsius('Throttling starts here, in °C. With a power budget, this is the temperature that it holds.'),
  hysteresisK: Type.Optional(
    Type.Number({ description: 'Throttling ends this far below where it starts.', minimum: 0, maximum: 100 }),
  ),
  clusters: Type.Optional(Type.Array(Type.String(), { description: 'The clusters that it slows; all if left out.' })),
  coolingStates: Type.Optional(
    Type.Record(
      Type.String(),
      record({
        min: Type.Optional(count('The fewest, while it throttles; 0 if left out.', 0, 1000)),
        max: Type.Optional(count('The most; all but the slowest if left out.', 0, 1000)),
      }),
      { description: "How many points it takes off the top of a cluster's clock, as in a cooling map. By cluster." },
    ),
  ),
  powerBudget: Type.Optional({ ...PowerBudgetSchema, description: 'A PID controller, in place of step_wise.' }),
});

export const ThermalSchema = record({
  ambientC: Type.Optional(celsius('The air, in °C; 25 if left out.')),
  startC: Type.Optional(celsius("The temperature at the start, in °C; the air's if left out.")),
  resistanceKPerW: positive('How far above the air each watt holds it in the end.', 10_000),
  timeConstantS: inUnit('s', positive('The time in which it goes 63% of the way there.', 1e6)),
  pollS: Type.Optional(
    inUnit(
      's',
      Type.Number({
        description: 'The time between steps of throttling; 0.1 if left out.',
        minimum: 1e-3,
        maximum: 1000,
      }),
    ),
  ),
  trips: Type.Optional(Type.Array(TripSchema, { description: 'Passive trip points.', maxItems: 16 })),
});

export type Thermal = Static<typeof ThermalSchema>;
export type Trip = Static<typeof TripSchema>;
export type PowerBudget = Static<typeof PowerBudgetSchema>;
