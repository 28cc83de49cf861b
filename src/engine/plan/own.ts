// Builds the mesh that the caller asked for. Its levels are that mesh, then under `richardson` one half as fine.
import type { Contract } from '../../model/contract.js';
import type { Obstacle } from '../../model/obstacle.js';
import { exerciseGrid } from '../../numerics/exercise-grid.js';
import { FittedMesh } from '../../numerics/fitted-mesh.js';
import type { Mesh } from '../../numerics/mesh.js';
import { armedMesh, tavellaRandallMesh, uniformMesh } from '../../numerics/own-meshes.js';
import { type Grading, knottedGrid, type TimeGrid } from '../../numerics/time-grid.js';
import type { OwnMesh } from '../options.js';
import type { SchemeName } from '../types.js';
import { americanBound, americanMapping, methodOf } from './american.js';
import { type Demand, Level, type Plan, type Planner, type Reading, remember } from './plan.js';
import { isLoneKink, reachFor, Scales, tailBound } from './scales.js';

/** The paper's Smax over its strike. The default is the least multiple of it that spans three deviations. */
const PAPER_SPAN = 2.5;
/** The default α of the Tavella-Randall mesh, over the strike. */
const DEFAULT_ALPHA = 0.2;
/** The fitted mesh's dense region in deviations, its least reach, and the share of the tolerance left to its ends. */
const FITTED = { core: 0.35, reach: 4, truncation: 0.02 };

function gradingOf(scheme: SchemeName, { breaks }: Contract, strong: boolean): Grading {
  if (scheme !== 'bdf2') return { grading: 1, eulerSteps: Number.POSITIVE_INFINITY };
  if (isLoneKink(breaks)) return { grading: 2, eulerSteps: 1 };
  return strong ? { grading: 4, eulerSteps: 6 } : { grading: 3, eulerSteps: 1 };
}

/** The cells are shared equally among the arms. */
function europeanMesh(contract: Contract, scales: Scales, first: number, cells: number, refinement: number): Mesh {
  const { breaks } = contract;
  const { deviation } = scales;
  const core = FITTED.core * deviation * 2 ** -scales.halvings * Math.min(1, 2 * Math.sqrt(first));
  const reach = reachFor(tailBound(breaks, deviation), FITTED.truncation * 10 ** -scales.digits, FITTED.reach);
  const reaches = [deviation * reach, deviation * (reach + deviation / 2)];
  return armedMesh(breaks, Math.ceil(cells / (2 * breaks.length)) * refinement, core, reaches);
}

/** The cells are shared among the pieces by their extents, in whole sixteenths, so that a doubled mesh has the same. */
function americanMesh(demand: Demand, obstacle: Obstacle, cells: number, refinement: number): Mesh {
  const reach = reachFor(americanBound(demand, obstacle), FITTED.truncation * demand.tolerance, FITTED.reach);
  const mapping = (cellsFor: (extent: number) => number) =>
    americanMapping(demand, obstacle, reach, demand.deviation, cellsFor);
  const whole = mapping(() => 1).pieces.reduce((sum, { extent }) => sum + extent, 0);
  const cellsFor = (extent: number): number => Math.ceil((cells * Math.max(Math.round((16 * extent) / whole), 1)) / 16);
  return new FittedMesh(mapping(cellsFor), demand.contract.breaks, refinement);
}

export function ownPlanner(scheme: SchemeName, own: OwnMesh, reading: Reading): Planner {
  const plans = new Map<Contract, Map<string, Plan>>();
  const grids = new Map<string, TimeGrid>();
  const scales = new Scales();
  const finest = own.richardson ? 2 : 1;
  const [cells, steps] = [own.cells / finest, own.steps / finest];

  return (demand) => {
    const { contract, deviation, unit, obstacle } = demand;
    const { key, strong } = scales.measure(demand);
    const top = contract.breaks[contract.breaks.length - 1].at;
    const smax = own.smax ? own.smax / unit : top * PAPER_SPAN * Math.ceil(Math.exp(3 * deviation) / PAPER_SPAN);
    const alpha = own.alpha ? own.alpha / unit : top * DEFAULT_ALPHA;
    const grading = gradingOf(scheme, contract, strong);
    const meshAt = (refinement: number): Mesh => {
      if (own.kind === 'uniform') return uniformMesh(contract.breaks, cells * refinement, smax);
      if (own.kind !== 'fitted') return tavellaRandallMesh(contract.breaks, cells * refinement, smax, alpha);
      if (obstacle) return americanMesh(demand, obstacle, cells, refinement);
      return europeanMesh(contract, scales, reading.taus[0], cells, refinement);
    };
    const gridAt = (refinement: number): TimeGrid => {
      const stepsFor = (length: number): number => Math.max(Math.round(steps * length), 1) * refinement;
      if (obstacle) return exerciseGrid(obstacle.dates, grading, stepsFor);
      return remember(grids, `${grading.grading} ${refinement}`, () =>
        knottedGrid(reading, grading, steps, refinement),
      );
    };
    const make = (): Plan => {
      const levels = (own.richardson ? [2, 1] : [1]).map(
        (refinement) => new Level(meshAt(scheme === 'bdf2' ? refinement : finest), gridAt(refinement)),
      );
      return {
        contract,
        method: obstacle ? methodOf(scheme, demand, obstacle) : scheme === 'bdf2' && strong ? 'bdf2-newton' : scheme,
        regime: 'other',
        safetyFactor: 1,
        baseSteps: steps,
        deviation,
        reach: Number.POSITIVE_INFINITY,
        truncation: 0,
        ends: own,
        place: (spot) => spot,
        level: (index) => levels[index],
      };
    };
    if (obstacle) return make();
    const known = remember(plans, contract, () => new Map<string, Plan>());
    return remember(known, own.kind === 'fitted' ? `${key}` : `${strong} ${smax} ${alpha}`, make);
  };
}
