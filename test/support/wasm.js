import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import loadWabt from 'wabt';
import { buildProgram } from '../../dist/guest/load-program.js';
import { Tracer } from '../../dist/guest/tracer.js';
import { unpackOps } from './ops.js';
import { scratchFolder } from './workloads.js';

const wabt = await loadWabt();

const folder = scratchFolder();
afterAll(folder.remove);

/** Returns the path of the binary. */
export function assemble(fields) {
  const features = {
    simd: true,
    threads: true,
    bulk_memory: true,
    multi_value: true,
    tail_call: true,
    exceptions: true,
    reference_types: true,
  };
  const path = join(folder.path, `${randomUUID()}.wasm`);
  writeFileSync(
    path,
    wabt.parseWat('test.wat', `(module ${fields})`, features).toBinary({ write_debug_names: true }).buffer,
  );
  return path;
}

/** Calls the export `f` with probes, and returns its result and the operations that it ran. */
export function traceCall(fields, args = [], imports = {}, planner = undefined, schedulesBlocks = false) {
  const chunks = [];
  const tracer = new Tracer(buildProgram(assemble(fields)).compiledWith({ hints: planner, schedulesBlocks }), (ops) =>
    chunks.push(unpackOps(ops)),
  );
  const { exports } = tracer.instantiate(imports);
  const result = tracer.trace(() => exports.f(...args));
  const ops = chunks.flat();
  return { result, exports, ops, kinds: ops.map(({ kind }) => kind).join(' ') };
}

/** For each operation, the indices of the operations that wrote its sources. */
export function producersOf(ops) {
  const writers = new Map();
  return ops.map(({ sources, destination }, index) => {
    const producers = sources.flatMap((register) => writers.get(register) ?? []);
    if (destination) writers.set(destination, index);
    return producers;
  });
}
