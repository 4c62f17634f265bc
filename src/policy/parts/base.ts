import { definePart, type PolicyPart } from '../part.js';

export const base: PolicyPart = definePart({
  name: 'base',
  description: 'The whole machine for every frame',
  controls: ['configuration'],
  create: () => ({}),
});
