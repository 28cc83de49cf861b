// Fits meshes to a European problem's own scales, for error control to climb. The constants were chosen by measuring
// error against work over the supported range.
import { orderOf } from '../../backends/backend.js';
import { type Contract, hasJump } from '../../model/contract.js';
import { REFINEMENTS } from '../../numerics/extrapolation.js';
import { FittedMesh } from '../../numerics/fitted-mesh.js';
import { Mapping } from '../../numerics/mapping.js';
import { denseGrids, type Grading, type TimeGrid } from '../../numerics/time-grid.js';
import type { SchemeName } from '../types.js';
import { type Demand, Level, type Plan, type Planner, type Reading, type Regime, remember } from './plan.js';
import { MILD, reachFor, Scales, tailBound } from './scales.js';

interface Recipe extends Grading {
  /** The width of the dense region round a strike, in deviations, before any boundary layer narrows it. */
  readonly core: number;
  readonly steps: number;
}

/**
 * Times graded by the square follow the √τ with which a kink smooths out. Under strong aversion q is a ratchet: where p
 * falls and levels off, as beside a jump, BDF2's overshoot would stay in q for good, and alike on every level. Such
 * contracts start with tiny backward Euler steps, which cannot overshoot.
 */
const RECIPES: Partial<Record<Regime, Recipe>> = {
  mild: { core: 0.6, steps: 2, grading: 2, eulerSteps: 1 },
  flattened: { core: 0.9, steps: 2, grading: 2, eulerSteps: 1 },
  layered: { core: 0.6, steps: 3, grading: 2, eulerSteps: 1 },
  kinks: { core: 0.8, steps: 2, grading: 2, eulerSteps: 1 },
  jump: { core: 0.6, steps: 3, grading: 2.5, eulerSteps: 1 },
  strongKinks: { core: 0.8, steps: 3, grading: 3, eulerSteps: 3 },
  strongJump: { core: 0.6, steps: 3, grading: 4, eulerSteps: 6 },
};
const PAPER_RECIPE = { steps: 3, grading: 2, eulerSteps: Number.POSITIVE_INFINITY };

/** The safeguards are fitted at the last time of a grid, and the early times of a surface converge less regularly. */
const SAFETY_FACTORS = { strongJump: 1.3, surface: 2.2 };
/** A base cell's length in a piece's coordinate, about. */
const BASE_CELL = 1.3;
/** The share of the tolerance that is left to the ends of the mesh. */
export const TRUNCATION = 0.05;
/** A planner forgets its plans when it has made this many. */
const MOST_PLANS = 2000;

/** How much a boundary layer of this Γ narrows the dense region. */
export function narrowing(strength: number): number {
  return 1 / (1 + strength / 30);
}

/** The explicit scheme must keep each step below 1/(a + c), so its steps are doubled this many times. */
export function doublingsFor(scheme: SchemeName, { a, c }: Demand): number {
  return scheme === 'imex' ? Math.ceil(Math.log2(Math.min(Math.max((a + c) / 8, 1), 1024))) : 0;
}

/** A scheme of first order takes the square of the refinement in time, so that its error falls as bdf2's does. */
export function timeRefinement(scheme: SchemeName, index: number): number {
  return REFINEMENTS[index] ** (2 / orderOf(scheme));
}

function mappingOf({ breaks, logs }: Contract, core: number, deviation: number, reach: number): Mapping {
  const anchors = breaks.map(({ at }, k) => {
    const gap = Math.min(logs[k] - (logs[k - 1] ?? -Infinity), (logs[k + 1] ?? Infinity) - logs[k]);
    return { at, core: Math.min(core, 8 * gap) };
  });
  // The outermost nodes of a staggered mesh lie half a cell short of its ends.
  const margin = (hasJump(breaks) ? 1.25 : 1) * deviation;
  const [low, high] = [logs[0] - reach * margin, logs[logs.length - 1] + (reach + deviation / 2) * margin];
  return new Mapping(anchors, low, high, (extent) => Math.max(Math.ceil(extent / BASE_CELL - 0.25), 2));
}

export function europeanPlanner(scheme: SchemeName, reading: Reading): Planner {
  const plans = new Map<Contract, Map<number, Plan>>();
  const grids = new Map<string, (index: number) => TimeGrid>();
  const scales = new Scales();
  let made = 0;

  const gridsOf = (recipe: Omit<Recipe, 'core'>, steps: number) =>
    remember(grids, [recipe.grading, recipe.eulerSteps, steps].join(), () => {
      const family = denseGrids(reading, recipe, steps);
      const levels: TimeGrid[] = [];
      return (index) => (levels[index] ??= family(timeRefinement(scheme, index)));
    });

  const make = (contract: Contract, doublings: number): Plan => {
    const { deviation, halvings, strong, twoSided } = scales;
    const regime = scales.regime(contract.breaks);
    const recipe = { ...(RECIPES[regime] as Recipe), ...(scheme === 'bdf2' ? {} : PAPER_RECIPE) };
    const bound = tailBound(contract.breaks, deviation);
    const reach = reachFor(bound, TRUNCATION * 10 ** -scales.digits, reading.reach);
    const layer = halvings > 0 ? narrowing(MILD * 2 ** (halvings - 0.5)) : 1;
    const early = Math.min(1, 2 * Math.sqrt(reading.taus[0]));
    const mapping = mappingOf(contract, recipe.core * deviation * layer * early, deviation, reach);
    const gridAt = gridsOf(recipe, recipe.steps << doublings);
    const levels: Level[] = [];
    return {
      contract,
      method: scheme === 'bdf2' && strong ? 'bdf2-newton' : scheme,
      regime: scheme !== 'bdf2' ? 'other' : twoSided && regime === 'layered' ? 'twoSided' : regime,
      safetyFactor:
        (regime === 'strongJump' ? SAFETY_FACTORS.strongJump : 1) *
        (reading.taus.length > 1 && regime !== 'mild' ? SAFETY_FACTORS.surface : 1),
      baseSteps: recipe.steps,
      deviation,
      reach,
      truncation: bound(reach),
      place: (spot, x) => mapping.place(spot, x),
      level: (index) =>
        (levels[index] ??= new Level(new FittedMesh(mapping, contract.breaks, REFINEMENTS[index]), gridAt(index))),
    };
  };

  return (demand) => {
    const { contract } = demand;
    const doublings = doublingsFor(scheme, demand);
    const key = scales.measure(demand).key * 16 + doublings;
    const known = plans.get(contract)?.get(key);
    if (known) return known;
    if (++made % MOST_PLANS === 0) plans.clear();
    const plan = make(contract, doublings);
    remember(plans, contract, () => new Map()).set(key, plan);
    return plan;
  };
}
