import { terminalLines } from '../report/grid.js';

export function warn(warning: string): void {
  process.stderr.write(terminalLines([`framewatt: warning: ${warning}`]));
}
