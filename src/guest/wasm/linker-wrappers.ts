/**
 * Unless a module is a reactor, LLVM's linker exports each function through a wrapper that the program itself never calls.
 * The wrapper runs the constructors, if there are any, then the function, and then the destructors.
 */

import { BodyReader, type ModuleLayout } from './module-layout.js';
import { readNames } from './name-section.js';
import { OperatorCode } from './parser.js';

export interface Wrapper {
  /** The function that it wraps. */
  readonly inner: number;
  readonly constructors?: number;
}

/** The functions that a function calls, in order, and whether it does anything but pass its arguments on. */
function callsOf(bytes: Uint8Array, layout: ModuleLayout, index: number): { callees: number[]; onlyCalls: boolean } {
  const body = layout.bodies[index - layout.firstOwnFunction];
  const reader = new BodyReader(bytes.subarray(body.start, body.end), body);
  const found = { callees: [] as number[], onlyCalls: true };
  for (let operator = reader.next(); operator; operator = reader.next()) {
    if (operator.code === OperatorCode.call) found.callees.push(operator.funcIndex as number);
    else found.onlyCalls &&= operator.code === OperatorCode.local_get || operator.code === OperatorCode.end;
  }
  return found;
}

/** The wrappers among the exports, by function index. */
export function linkerWrappers(bytes: Uint8Array, layout: ModuleLayout): Map<number, Wrapper> {
  const { exported, named } = readNames(bytes, layout);
  const { functions, firstOwnFunction } = layout;
  const start = exported.find(([name]) => name === '_start')?.[1];
  const startCallees = start === undefined ? undefined : callsOf(bytes, layout, start).callees;
  const names = new Map(named.map(([name, index]) => [index, name]));
  const isProcedure = (index: number): boolean => functions[index].parameters + functions[index].results === 0;

  const wrapperAt = (index: number): Wrapper | undefined => {
    const { callees, onlyCalls } = callsOf(bytes, layout, index);
    if (!onlyCalls || callees.length === 0) return undefined;
    // The linker puts the function that runs the constructors first.
    const hasConstructors = callees.length > 1 && callees[0] === firstOwnFunction && isProcedure(callees[0]);
    const [inner, ...after] = callees.slice(Number(hasConstructors));
    const name = names.get(index);
    const isWrapper = startCallees
      ? after[0] === startCallees.at(-1) && !startCallees.includes(index)
      : (name?.endsWith('.command_export') ?? hasConstructors);
    const isShaped = inner >= firstOwnFunction && functions[inner] === functions[index] && after.length <= 1;
    if (!isWrapper || !isShaped || !after.every(isProcedure)) return undefined;
    return { inner, constructors: hasConstructors ? firstOwnFunction : undefined };
  };

  const wrappers = new Map<number, Wrapper>();
  for (const [, index] of exported) {
    const wrapper = wrapperAt(index);
    if (wrapper) wrappers.set(index, wrapper);
    // With nothing but its shape to go by, a function is a wrapper only if every export is one.
    else if (!startCallees && named.length === 0) return new Map();
  }
  return wrappers;
}
