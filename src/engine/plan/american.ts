// Fits a mesh to one American problem and its spot. The exercise boundary is no node, so prices are not smooth enough
// to interpolate: the spot is a node of every level, and the mesh spans only what the spot can reach.
import type { Obstacle } from '../../model/obstacle.js';
import { exerciseGrid } from '../../numerics/exercise-grid.js';
import { REFINEMENTS } from '../../numerics/extrapolation.js';
import { FittedMesh } from '../../numerics/fitted-mesh.js';
import { type Anchor, Mapping } from '../../numerics/mapping.js';
import type { Grading, TimeGrid } from '../../numerics/time-grid.js';
import type { SchemeName } from '../types.js';
import { doublingsFor, narrowing, TRUNCATION, timeRefinement } from './european.js';
import { type Demand, Level, type Plan, type Planner, type Regime, remember } from './plan.js';
import { MILD, reachFor } from './scales.js';

/** The dense regions round the strike and round the spot, in deviations. */
const CORE = { strike: 0.8, spot: 1 };
const BASE_CELL = 0.7;
const BASE_STEPS = 4;
/** A spot nearer the strike than this share of the tolerance is read from the nodes beside it. */
const SNAP = 0.02;

/** Exercise before a dividend leaves a kink that is no anchor. Above this Γ, its boundary layer is thinner than the cells. */
const LOOSE_LAYER = { strength: 200, safetyFactor: 5 };

/** Narrows the mesh round the spot to this width in ln S, where a boundary is being sought there. */
export type Focus = (demand: Demand) => number;

export function gradingOf(scheme: SchemeName): Grading {
  return { grading: 2, eulerSteps: scheme === 'bdf2' ? 1 : Number.POSITIVE_INFINITY };
}

/** A call can be exercised just before a dividend that is paid at maturity, which moves the kink that it starts from. */
function kinkOf({ sign, dates, owed }: Obstacle): number {
  return sign > 0 && dates[0] === 0 && owed[1] < 1 ? 1 - owed[1] : 1;
}

/** How many deviations the obstacle's kink moves through the mesh. */
function travelOf({ rate, yield: dividend }: Obstacle, deviation: number): number {
  return Math.abs(rate - dividend) / deviation;
}

function isStrong({ lowGamma, highGamma, deviation }: Demand): boolean {
  return Math.max(highGamma, -lowGamma) * deviation > MILD;
}

export function methodOf(scheme: SchemeName, demand: Demand, obstacle: Obstacle): Plan['method'] {
  // Pins are settled in Newton's loop.
  return scheme === 'bdf2' && (isStrong(demand) || obstacle.yield < 0) ? 'bdf2-newton' : scheme;
}

function regimeOf(scheme: SchemeName, demand: Demand, obstacle: Obstacle): Regime {
  if (scheme !== 'bdf2') return 'strongAmerican';
  const isPlain = obstacle.dates.length === 0 && obstacle.yield >= 0;
  if (!isStrong(demand)) return isPlain ? 'mildAmerican' : 'american';
  if (!isPlain) return 'strongAmerican';
  if (demand.lowGamma * demand.highGamma <= 0) return 'twoSidedAmerican';
  return demand.gamma > 0 ? 'layeredAmerican' : 'flattenedAmerican';
}

/** The mapping for a problem, which reaches `reach` deviations to either side of its forward. */
export function americanMapping(
  demand: Demand,
  obstacle: Obstacle,
  reach: number,
  widest: number,
  cellsFor: (extent: number) => number,
): Mapping {
  const { deviation, forward, highGamma } = demand;
  const kink = kinkOf(obstacle);
  const [x, gap] = [Math.log(forward), Math.log(forward / kink)];
  const layer = highGamma * deviation > MILD ? narrowing(highGamma * deviation) : 1;
  const strikeCore = CORE.strike * deviation * layer;
  // Just before an ex-date, and where the boundary moves fast, the price bends within less than a deviation.
  const soonest = 1 - (obstacle.dates.findLast((date) => date < 1) ?? 0);
  const narrowest = Math.min(1, 2 * Math.sqrt(soonest), 1.5 / travelOf(obstacle, deviation));
  const spot = { at: forward, core: Math.min(CORE.spot * deviation * narrowest, widest) };
  const span = (reach + deviation / 2) * deviation;
  let [low, high] = [x - span, x + span];
  let anchors: Anchor[] = [spot];
  if (Math.abs(gap) < Math.min(SNAP * demand.tolerance, 1e-3 * strikeCore)) {
    anchors = [{ at: kink, core: Math.min(strikeCore, spot.core) }];
  } else if (Math.abs(gap) < span) {
    spot.core = Math.min(spot.core, Math.hypot(strikeCore, gap));
    const strike = { at: kink, core: Math.min(strikeCore, Math.hypot(spot.core, gap)) };
    anchors = gap > 0 ? [strike, spot] : [spot, strike];
    low = Math.min(low, x - gap - deviation / 2);
    high = Math.max(high, x - gap + deviation / 2);
  }
  return new Mapping(anchors, low, high, cellsFor);
}

/** The chance of reaching an end of the mesh, times the most time value that it could lack. */
export function americanBound({ deviation, forward }: Demand, { sign, rate }: Obstacle): (z: number) => number {
  const size = 0.8 * deviation * Math.max(Math.exp(rate), 1, sign * forward);
  return (z) => size * (0.4 / z) * Math.exp((-z * z) / 2);
}

export function americanPlanner(scheme: SchemeName, leastReach: number, focus?: Focus): Planner {
  const plainGrids = new Map<number, TimeGrid>();
  const grading = gradingOf(scheme);
  return (demand) => {
    const { contract, deviation, tolerance } = demand;
    const obstacle = demand.obstacle as Obstacle;
    const bound = americanBound(demand, obstacle);
    const reach = reachFor(bound, TRUNCATION * tolerance, leastReach);
    const cellsFor = (extent: number): number => Math.max(Math.round(extent / BASE_CELL), 1);
    const mapping = americanMapping(demand, obstacle, reach, focus?.(demand) ?? deviation, cellsFor);
    const haste = Math.min(1 + Math.floor(travelOf(obstacle, deviation)) / 2, 8);
    const baseSteps = (BASE_STEPS * haste) << doublingsFor(scheme, demand);
    const gridAt = (index: number): TimeGrid => {
      const refinement = timeRefinement(scheme, index);
      const stepsFor = (length: number): number => Math.max(Math.round(baseSteps * Math.sqrt(length)), 1) * refinement;
      const make = (): TimeGrid => exerciseGrid(obstacle.dates, grading, stepsFor);
      return obstacle.dates.length > 0 ? make() : remember(plainGrids, baseSteps * refinement, make);
    };
    const method = methodOf(scheme, demand, obstacle);
    const hasLooseLayer =
      obstacle.sign > 0 && obstacle.dates.length > 0 && demand.highGamma * deviation > LOOSE_LAYER.strength;
    const levels: Level[] = [];
    return {
      contract,
      method,
      regime: regimeOf(scheme, demand, obstacle),
      safetyFactor: hasLooseLayer ? LOOSE_LAYER.safetyFactor : 1,
      baseSteps: BASE_STEPS,
      deviation,
      reach: Number.POSITIVE_INFINITY,
      truncation: bound(reach),
      place: (spot) => spot,
      level: (index) =>
        (levels[index] ??= new Level(new FittedMesh(mapping, contract.breaks, REFINEMENTS[index]), gridAt(index))),
    };
  };
}
