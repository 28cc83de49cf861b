/**
 * A point's error estimate is a weighted sum of signs of error. The first few compare levels. Those can be small by
 * accident, or alike on levels that all miss the same thing, so the rest are errors that a mesh is known to leave.
 * bench/fit-safeguards.js finds each regime's weights, and bench/accuracy.js tests them on other sets.
 */
import type { Regime } from '../plan/plan.js';
import { WEIGHTS } from './weights.js';

/** The weight of each term. With m the refinement, "small" means over m⁴, or over m³ under early exercise. */
export const NO_WEIGHTS = {
  /** As in `Extrapolation`. */
  lesser: 0,
  earlier: 0,
  /** The change from the level before, over m. */
  change: 0,
  /** The roughness of the last level, and of the one before. */
  rough: 0,
  roughBefore: 0,
  /** The usual size of what is read, and the value itself, small. */
  size: 0,
  value: 0,
  /** `size`, times σ²T, and times how far out in the tail the point lies, where cells are wide. */
  wide: 0,
  far: 0,
  /** `size`, times the strength of aversion up to 6, and times the share of the time that is spent frozen. */
  strength: 0,
  stuck: 0,
  /** `change`, times the square of how far out the point lies, and times that share. */
  farChange: 0,
  stuckChange: 0,
  /** For Greeks: `change` close to an exercise boundary; within a cell or so of it, `change` and `pasting` times m. */
  closeChange: 0,
  edgeChange: 0,
  edgePasting: 0,
  /** The rest are for prices alone. The first moments of the gap, where shocks end within the first step. */
  transient: 0,
  /** Their cost under aversion. */
  strongTransient: 0,
  /** What q keeps for good of an error in the first step. */
  ratchet: 0,
  /** A front in q that moves a good way in one step: as a size, and as a share of the change between levels. */
  front: 0,
  frontChange: 0,
  /** The jump of p's curvature at the exercise boundary, which falls between nodes, over m² and over m³. */
  pasting: 0,
  coarsePasting: 0,
  /** Those two and `stuck`, for a spot that is close to the boundary. The first two serve Greeks too. */
  closePasting: 0,
  closeCoarsePasting: 0,
  closeStuck: 0,
  /** The kinks that exercise before a dividend leaves between nodes. */
  dividend: 0,
  /** Over m²: the usual size and `pasting` for a spot that is close to the strike, and the size in a long freeze under aversion. */
  near: 0,
  nearPasting: 0,
  jam: 0,
  /** The buyer's boundary layer where q is exercised, which the obstacle drags through the mesh: by steps, and by cells. */
  drag: 0,
  coarseDrag: 0,
};

export type Weights = Readonly<typeof NO_WEIGHTS>;
/** For prices, for the Greeks of p, and for those of q. */
export type Safeguards = Readonly<Record<keyof typeof WEIGHTS, Weights>>;

const TERMS = Object.keys(NO_WEIGHTS) as (keyof Weights)[];

type Fitted = keyof typeof WEIGHTS.prices;

/** Where nothing was fitted, each term has the largest weight that any of these regimes gives it. */
const BLENDS: Record<Exclude<Regime, Fitted>, readonly Fitted[]> = {
  twoSided: ['flattened', 'layered'],
  twoSidedAmerican: ['flattenedAmerican', 'layeredAmerican'],
  other: ['mild', 'flattened', 'layered', 'kinks', 'jump', 'strongKinks', 'strongJump'],
};

function weightsOf(table: Readonly<Record<Fitted, Partial<Weights>>>, regime: Regime): Weights {
  const names = regime in BLENDS ? BLENDS[regime as keyof typeof BLENDS] : [regime as Fitted];
  const fitted = names.map((name) => table[name]);
  // Weights that are never whole numbers keep one form in memory, which spares the runtime from compiling again.
  const largest = (term: keyof Weights): number => Math.max(1e-30, ...fitted.map((each) => each[term] ?? 0));
  return Object.fromEntries(TERMS.map((term) => [term, largest(term)])) as Weights;
}

const known: Partial<Record<Regime, Safeguards>> = {};

export function safeguardsOf(regime: Regime): Safeguards {
  known[regime] ??= {
    prices: weightsOf(WEIGHTS.prices, regime),
    greeks: weightsOf(WEIGHTS.greeks, regime),
    frozenGreeks: weightsOf(WEIGHTS.frozenGreeks, regime),
  };
  return known[regime];
}
