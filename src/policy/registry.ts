import type { AnyPart } from './part.js';
import { absoluteDvs } from './parts/absolute-dvs.js';
import { base } from './parts/base.js';
import { gatedCam, ungatedCam } from './parts/cam.js';
import { clockBoost } from './parts/clock-boost.js';
import { clusterBranch } from './parts/cluster-branch.js';
import { clusterExplore } from './parts/cluster-explore.js';
import { clusterIlp } from './parts/cluster-ilp.js';
import { clusters } from './parts/clusters.js';
import { compilerIq } from './parts/compiler-iq.js';
import { conservative } from './parts/conservative.js';
import { criticalIw } from './parts/critical-iw.js';
import { directWakeup } from './parts/direct-wakeup.js';
import { distance } from './parts/distance.js';
import { dualTurbo } from './parts/dual-turbo.js';
import { dvs } from './parts/dvs.js';
import { fetchThrottle } from './parts/fetch-throttle.js';
import { firstUse } from './parts/first-use.js';
import { fixedLevel } from './parts/fixed-level.js';
import { forecast } from './parts/forecast.js';
import { hazardFu } from './parts/hazard-fu.js';
import { idealLevel } from './parts/ideal-level.js';
import { inOrder } from './parts/in-order.js';
import { inter } from './parts/inter.js';
import { localityCam, localityMatrix } from './parts/locality.js';
import { matrixWakeup } from './parts/matrix-wakeup.js';
import { mlpResize } from './parts/mlp-resize.js';
import { occupancyIw } from './parts/occupancy-iw.js';
import { sortSelect, staticSelect } from './parts/oldest-four.js';
import { ondemand } from './parts/ondemand.js';
import { oracle } from './parts/oracle.js';
import { performance } from './parts/performance.js';
import { periodicIw } from './parts/periodic-iw.js';
import { pid } from './parts/pid.js';
import { powersave } from './parts/powersave.js';
import { queueDvs } from './parts/queue-dvs.js';
import { readyDvs } from './parts/ready-dvs.js';
import { relativeDvs } from './parts/relative-dvs.js';
import { runahead } from './parts/runahead.js';
import { schedutil } from './parts/schedutil.js';
import { slowDomain } from './parts/slow-domain.js';
import { turboOracle } from './parts/turbo-oracle.js';
import { utilFu } from './parts/util-fu.js';
import { wakeupWidth } from './parts/wakeup-width.js';
import { yds } from './parts/yds.js';

export const PARTS: readonly AnyPart[] = [
  base,
  dvs,
  inter,
  periodicIw,
  criticalIw,
  occupancyIw,
  utilFu,
  hazardFu,
  oracle,
  performance,
  powersave,
  ondemand,
  conservative,
  schedutil,
  pid,
  forecast,
  yds,
  mlpResize,
  fixedLevel,
  idealLevel,
  runahead,
  clockBoost,
  dualTurbo,
  turboOracle,
  gatedCam,
  ungatedCam,
  inOrder,
  firstUse,
  distance,
  directWakeup,
  matrixWakeup,
  wakeupWidth,
  localityCam,
  localityMatrix,
  sortSelect,
  staticSelect,
  compilerIq,
  clusters,
  clusterExplore,
  clusterIlp,
  clusterBranch,
  queueDvs,
  readyDvs,
  fetchThrottle,
  relativeDvs,
  absoluteDvs,
  slowDomain,
];

/** Short names for parts that go together. */
export const ALIASES: ReadonlyMap<string, readonly AnyPart[]> = new Map([['intra', [criticalIw, hazardFu]]]);

/** None for an unknown name, and several for an alias. */
export function builtInParts(spelling: string): readonly AnyPart[] {
  return ALIASES.get(spelling) ?? PARTS.filter(({ name }) => name === spelling);
}
