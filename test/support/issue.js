import { r10k, runCore, schemeOf } from './core.js';

/** An operation on one instruction line, so that a short program is dispatched in one cycle. */
export const op = (kind, destination, ...sources) => ({ kind, codeAddress: 0x100, destination, sources });
export const add = (destination, ...sources) => op('intAlu', destination, ...sources);
/** A load from a line of its own, which misses. */
export const miss = (destination, base = 0) => ({
  ...op('load', destination, base),
  address: 4096 * destination,
  bytes: 4,
});
export const hint = (entries, isNoOp = false) => ({ ...op('hint', 0, entries), address: Number(isNoOp) });

/** Runs one frame. Gives each operation's cycles, counted from the first dispatch, and the scheme's counts. */
export function watch(policy, ops, machine = r10k) {
  const factory = schemeOf(policy, machine);
  const seen = [];
  const create = (port) => {
    const scheme = factory.create(port);
    const complete = scheme.complete.bind(scheme);
    scheme.complete = (operation) => {
      complete(operation);
      seen.push({ ...operation });
    };
    return scheme;
  };
  const [{ activity, cycles, dependences }] = runCore([ops], { machine, policy, scheme: { ...factory, create } });
  const cyclesOf = (stage) => seen.map((operation) => operation[stage] - seen[0].dispatchCycle);
  return {
    cycles,
    dependences,
    dispatched: cyclesOf('dispatchCycle'),
    issued: cyclesOf('issueCycle'),
    woken: cyclesOf('wakeCycle'),
    count: (event) => activity.reduce((sum, { queueEvents }) => sum + queueEvents[event], 0),
  };
}
