/** Runs codec-kernels.c on the cores. It needs Debian's clang and lld. */

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildProgram } from '../../dist/guest/load-program.js';
import { Tracer } from '../../dist/guest/tracer.js';
import { machineWith, runCore } from './core.js';
import { unpackOps } from './ops.js';

const CALLS = 16;

/** For each kernel, the cycles of a warm call on each of the machines. */
export function kernelCycles(names, directory) {
  const module = join(directory, 'kernels.wasm');
  const source = fileURLToPath(new URL('codec-kernels.c', import.meta.url));
  execFileSync('clang', ['--target=wasm32', '-O3', '-nostdlib', '-Wl,--no-entry', '-o', module, source]);
  const cycles = {};
  for (const name of names) {
    const machine = machineWith({ extends: name });
    let ops = [];
    const program = buildProgram(module).compiledWith({ schedulesBlocks: machine.scheduledCode });
    const tracer = new Tracer(program, (words) => ops.push(...unpackOps(words)));
    const { fill, ...exports } = tracer.instantiate({}).exports;
    fill();
    for (const [kernel, run] of Object.entries(exports).filter(([, value]) => typeof value === 'function')) {
      ops = [];
      for (let call = 0; call < CALLS; call++) tracer.trace(run);
      // The host's calls are not traced, so each return stands as a jump, which is predicted as the real return is.
      const calls = ops.map((op) => (op.kind === 'return' ? { ...op, kind: 'jump' } : op));
      cycles[kernel] = { ...cycles[kernel], [name]: runCore([calls, calls], { machine })[1].cycles / CALLS };
    }
  }
  return cycles;
}

/** The geometric mean of the machine's speed over the Cortex-A53's, given each program's cycles by machine. */
export function speedOverA53(programs, name) {
  const logs = Object.values(programs).map((cycles) => Math.log(cycles['cortex-a53'] / cycles[name]));
  return Math.exp(logs.reduce((sum, value) => sum + value) / logs.length);
}
