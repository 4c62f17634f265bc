/** Random WebAssembly programs on 32-bit integers, and a plain interpreter that knows where each value came from. */

import { seededRandom } from './random-program.js';

const FUNCTIONS = 3;
const LOCALS = 4;
/** Global 0 is the state of a random generator. The others lie far apart, as in a module that has many. */
const GLOBALS = [1, 2, 30, 33];
const MOST_STEPS = 3000;

/** For each instruction, its operands, its value, and the kind of operation if that is not the ALU's. */
const COMPUTATIONS = {
  'i32.mul': [2, Math.imul, 'intMultiply'],
  'i32.add': [2, (a, b) => (a + b) | 0],
  'i32.shr_u': [2, (a, b) => (a >>> b) | 0],
  'i32.lt_s': [2, (a, b) => Number(a < b)],
  'i32.eqz': [1, (a) => Number(a === 0)],
  select: [3, (a, b, condition) => (condition ? a : b)],
};

const code = (text) =>
  text
    .split(',')
    .map((line) => line.trim().split(' '))
    .map(([op, index]) => ({ op, index: index && Number(index) }));
const COIN = code(`global.get 0, i32.const 1664525, i32.mul, i32.const 1013904223, i32.add, global.set 0,
  global.get 0, i32.const 31, i32.shr_u`);

export function randomFunctions(seed) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const pick = (items) => items[below(items.length)];
  const signature = () => ({ parameters: below(3), results: below(3) });
  const signatures = Array.from({ length: FUNCTIONS }, signature);
  let loads = 0;

  /** `labels` has the number of values that a branch to each takes, the innermost first. */
  function sequence(self, labels, { parameters, results }) {
    const body = [];
    let height = parameters;
    const emit = (instruction, popped, pushed) => {
      while (height < popped) pushValue();
      body.push(instruction);
      height += pushed - popped;
    };
    const pushValue = () =>
      pick([
        () => emit({ op: 'local.get', index: below(LOCALS) }, 0, 1),
        () => emit({ op: 'local.get', index: below(2) }, 0, 1),
        () => emit({ op: 'global.get', index: pick(GLOBALS) }, 0, 1),
        () => emit({ op: 'i32.const', index: below(3) }, 0, 1),
        () => {
          emit({ op: 'i32.const', index: ++loads }, 0, 1);
          emit({ op: 'i32.load8_u' }, 1, 1);
        },
      ])();
    const compute = (op) => emit({ op }, COMPUTATIONS[op][0], 1);
    const conditional = (instruction, popped, pushed) => {
      const source = pick(['coin', 'coin', 'comparison', 'stack']);
      if (source === 'comparison') compute('i32.lt_s');
      if (source === 'coin') {
        while (height < popped) pushValue();
        body.push(...COIN);
        height++;
      }
      emit(instruction, popped + 1, pushed);
    };
    const nest = (op) => {
      if (labels.length > 3) return;
      const type = signature();
      const inner = () => sequence(self, [op === 'loop' ? type.parameters : type.results, ...labels], type);
      const hasElse = op === 'if' && (type.parameters !== type.results || below(2));
      const instruction = { op, type, body: inner(), otherwise: hasElse ? inner() : undefined };
      (op === 'if' ? conditional : emit)(instruction, type.parameters, type.results);
    };
    const call = (op) => {
      if (self === FUNCTIONS - 1) return;
      const index = self + 1 + below(FUNCTIONS - 1 - self);
      const type = signatures[index];
      emit({ op, index, type }, type.parameters + Number(op === 'call_indirect'), type.results);
    };
    const steps = [
      pushValue,
      pushValue,
      () => compute('i32.mul'),
      () => compute(pick(Object.keys(COMPUTATIONS))),
      () => emit({ op: 'local.set', index: below(LOCALS) }, 1, 0),
      () => emit({ op: 'local.tee', index: below(2) }, 1, 1),
      () => emit({ op: 'global.set', index: pick(GLOBALS) }, 1, 0),
      () => nest(pick(['block', 'loop'])),
      () => nest('if'),
      () => call('call'),
      // Every entry of a function's own table is that function, so any small value is a valid target.
      () => call('call_indirect'),
      () => {
        const index = below(labels.length);
        conditional({ op: 'br_if', index }, labels[index], labels[index]);
      },
    ];
    for (let left = labels.length === 1 ? 6 + below(12) : below(8); left > 0; left--) pick(steps)();
    const index = below(labels.length);
    const alike = [...labels.keys()].filter((depth) => labels[depth] === labels[index]);
    const ending = labels.length === 1 ? below(20) : below(10);
    if (ending === 0) emit({ op: 'br', index }, labels[index], 0);
    else if (ending === 1) emit({ op: 'return' }, labels.at(-1), 0);
    else if (ending === 2) conditional({ op: 'br_table', depths: [pick(alike), pick(alike), index] }, labels[index], 0);
    else {
      // A product makes the values that are left over show where they came from.
      while (height > results) height > 1 ? compute('i32.mul') : emit({ op: 'drop' }, 1, 0);
      while (height < results) pushValue();
    }
    return body;
  }

  return signatures.map((type, self) => ({ type, body: sequence(self, [type.results], { ...type, parameters: 0 }) }));
}

const TABLE_ENTRIES = 4;
const typeText = ({ parameters, results }) => `${'(param i32)'.repeat(parameters)} ${'(result i32)'.repeat(results)}`;

function instructionText({ op, index = '', type, body, otherwise, depths }) {
  if (body) return `${op} ${typeText(type)} ${bodyText(body)} ${otherwise ? `else ${bodyText(otherwise)}` : ''} end`;
  return op === 'call_indirect' ? `${op} ${index} ${typeText(type)}` : `${op} ${depths?.join(' ') ?? index}`;
}
const bodyText = (body) => body.map(instructionText).join('\n');

/** The fields of a module that exports the first function as `f`. */
export function moduleText(functions) {
  const fields = functions.map(
    ({ type, body }, index) => `(table funcref (elem ${`${index} `.repeat(TABLE_ENTRIES)}))
      (func ${typeText(type)} ${'(local i32)'.repeat(LOCALS - type.parameters)} ${bodyText(body)})`,
  );
  const globals = '(global (mut i32) (i32.const 1))'.repeat(Math.max(...GLOBALS) + 1);
  return `(memory 1) ${globals} ${fields.join('\n')} (export "f" (func 0))`;
}

class Unfit extends Error {}

/**
 * Runs the first function, and returns its values, or nothing if it would trap or run for long. Each operation but
 * the ALU's goes to `note(kind, origins, address)`, which returns a name for it. A value's origins are the names of
 * the nearest such operations that it was computed from.
 */
export function interpret(functions, args, note) {
  const constant = (value) => ({ value, origins: [] });
  const globals = new Array(Math.max(...GLOBALS) + 1).fill(constant(1));
  let steps = 0;

  /** Returns the depth of the label that the body branched to, or -1 if it ran to its end. */
  function run(body, stack, locals, depth) {
    const take = (count) => stack.splice(stack.length - count);
    const jump = (target) => {
      note(target === depth ? 'return' : 'jump', []);
      return target;
    };
    const branch = (kind, target) => {
      const { value, origins } = stack.pop();
      note(kind, origins);
      if (target(value) === depth) note('return', []);
      return target(value);
    };
    for (const { op, index, type, body: inner, otherwise, depths } of body) {
      if (++steps > MOST_STEPS) throw new Unfit();
      let target = -1;
      if (op in COMPUTATIONS) {
        const [count, evaluate, kind] = COMPUTATIONS[op];
        const operands = take(count);
        const origins = operands.flatMap((operand) => operand.origins);
        const value = evaluate(...operands.map((operand) => operand.value));
        stack.push({ value, origins: kind ? [note(kind, origins)] : [...new Set(origins)] });
      } else if (inner) {
        const isThen = op !== 'if' || stack.at(-1).value !== 0;
        if (op === 'if') branch('branch', () => -1);
        const height = stack.length - type.parameters;
        const cut = (kept) => stack.splice(height, stack.length - height - kept);
        do {
          cut(type.parameters);
          target = run(isThen ? inner : (otherwise ?? []), stack, locals, depth + 1);
        } while (op === 'loop' && target === 0);
        // The assembler leaves an empty `else` out.
        if (target < 0 && isThen && otherwise?.length) note('jump', []);
        if (target === 0) cut(type.results);
        target--;
      } else if (op.startsWith('call')) {
        const entry = op === 'call' ? constant(0) : stack.pop();
        if (entry.value >>> 0 >= TABLE_ENTRIES) throw new Unfit();
        note(op === 'call' ? op : 'indirectCall', entry.origins);
        stack.push(...call(index, take(type.parameters)));
      } else if (op === 'i32.load8_u') stack.push({ value: 0, origins: [note('load', [], stack.pop().value)] });
      else if (op === 'i32.const') stack.push(constant(index));
      else if (op === 'local.get') stack.push(locals[index]);
      else if (op === 'local.set') locals[index] = stack.pop();
      else if (op === 'local.tee') locals[index] = stack.at(-1);
      else if (op === 'global.get') stack.push(globals[index]);
      else if (op === 'global.set') globals[index] = stack.pop();
      else if (op === 'drop') stack.pop();
      else if (op === 'br_if') target = branch('branch', (value) => (value ? index : -1));
      else if (op === 'br_table') target = branch('indirectJump', (value) => depths[value] ?? depths.at(-1));
      else target = jump(op === 'br' ? index : depth);
      if (target >= 0) return target;
    }
    return -1;
  }

  function call(index, parameters) {
    const { type, body } = functions[index];
    const stack = [];
    const locals = Array.from({ length: LOCALS }, (_, local) => parameters[local] ?? constant(0));
    if (run(body, stack, locals, 0) < 0) note('return', []);
    return stack.slice(stack.length - type.results);
  }

  try {
    return call(0, args.slice(0, functions[0].type.parameters).map(constant)).map(({ value }) => value);
  } catch (error) {
    if (error instanceof Unfit) return undefined;
    throw error;
  }
}
