import type { ClusterGovernor } from '../../policy/device/hooks.js';
import type { ClusterState, Cpu, IdleState } from '../../policy/device/system.js';

/** One cluster's clock, and what its idle cores draw and do. */
export class ClusterRun {
  /** What is left of the halt for a change of clock. */
  haltS = 0;
  /** The governor's last request. A kernel boots at the top frequency. */
  governorHz: number;
  runningTasks = 0;
  /** What the idle cores draw, and what the cluster itself draws. */
  idleW = 0;
  sharedW = 0;
  /** The counted time of all the cores together in each idle state, and after those the time idle and awake. */
  readonly idleTimesS: Float64Array;

  /** The cores in each of those states. */
  private readonly idleCpus: Int32Array;
  private countedS = 0;

  constructor(
    readonly state: ClusterState,
    readonly governor: ClusterGovernor | undefined,
  ) {
    this.governorHz = state.clock.maxHz;
    this.idleTimesS = new Float64Array(state.idleStates.length + 1);
    this.idleCpus = new Int32Array(state.idleStates.length + 1);
  }

  /** Takes in a change of the clock or of any core's state. */
  refresh(nowS: number): void {
    const { idleCpus, idleTimesS } = this;
    const { cpus, idleStates, point } = this.state;
    for (let at = 0; at < idleCpus.length; at++) {
      idleTimesS[at] += idleCpus[at] * (nowS - this.countedS);
      idleCpus[at] = 0;
    }
    this.countedS = nowS;
    this.idleW = this.sharedW = this.runningTasks = 0;
    for (const { idleState, runnable } of cpus) {
      this.runningTasks += runnable.length;
      if (idleState === undefined) this.sharedW = point.sharedW;
      if (runnable.length > 0) continue;
      this.idleW += idleState === undefined ? point.idleW : idleState.powerW;
      idleCpus[idleState === undefined ? idleStates.length : idleStates.indexOf(idleState)]++;
    }
  }

  setIdleState(cpu: Cpu, idleState: IdleState | undefined, nowS: number): void {
    cpu.idleState = idleState;
    this.refresh(nowS);
  }

  /** Returns whether the clock changed. The clocks of the first frames are set beforehand, at no cost. */
  setClock(wantedHz: number, nowS: number): boolean {
    const { state } = this;
    const point = state.pointFor(wantedHz);
    if (point === state.point) return false;
    state.point = point;
    if (nowS > 0) this.haltS = state.switchS;
    this.refresh(nowS);
    return nowS > 0;
  }
}
