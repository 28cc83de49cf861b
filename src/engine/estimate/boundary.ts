// Finds exercise boundaries. Each level's mesh is centred, and very dense, where the level before found the boundary.
import { dividendsLeft, worthOf } from '../../model/dividends.js';
import { growth } from '../../model/problem.js';
import { risklessBoundary } from '../../model/riskless.js';
import { type SetColumns, selectSets, setAt } from '../../model/set-columns.js';
import { OUTCOME, OUTCOME_SIZE } from '../../numerics/layout.js';
import { Excess } from '../batch/excess.js';
import { type Solved, solveLevel } from '../batch/level.js';
import { americanPlanner } from '../plan/american.js';
import { Planned } from '../plan/build.js';
import type { Problems } from '../plan/problems.js';
import { DONE, INACCURATE, type Priced, type Solvers, UNSUPPORTED } from '../task.js';
import { canSolve } from './ladder.js';

/** A boundary is good to this share of the strike, or of a tenth of itself if that is more. */
const ACCURACY = 0.005;
/** The shares of that which the cell that holds it, and its move from the level before, may be. */
const SHARES = { cell: 0.4, move: 0.3 };
/** How many deviations beyond the riskless boundary it is sought. */
const REACH = 6;
/** The first level, the first on which it can be said to be found or not to exist, and the last. */
const LEVELS = { first: 1, found: 3, none: 5, last: 10 };

/** The search for one boundary of one set, in units of the strike. */
interface Search {
  readonly set: number;
  /** The spot on which to centre the next mesh. */
  focus: number;
  /** How far off that may be. */
  doubt: number;
  /** On the last level: NaN where there was none, and undefined where it was unsound. */
  found: number | undefined;
  inDouble: boolean;
}

/** The cell, as two forwards, in which the exercise region begins. The last nodes lack diffusion, and do not count. */
function cellOf(problems: Problems, solved: Solved, i: number, frozen: number): number[] | undefined {
  if (solved.result.outcomes[(solved.first + i) * OUTCOME_SIZE + OUTCOME.steps] !== solved.batch.steps)
    return undefined;
  const excess = new Excess(problems, solved, i);
  const { nodes, sign } = excess;
  for (let k = 1, node = sign > 0 ? 1 : nodes.length - 2; k < nodes.length - 2; k++, node += sign) {
    if (excess.at(node, frozen) === 0) return [nodes[node - sign], nodes[node]];
  }
  return [Number.NaN, Number.NaN];
}

/** Writes the boundary of p or of q for each of some American sets, and marks the rows for which it cannot be found. */
export async function findBoundaries(solvers: Solvers, sets: SetColumns, frozen: 0 | 1, priced: Priced) {
  const column = priced.extras[frozen ? 'boundary_q' : 'boundary'] as Float64Array;
  const terms = Array.from({ length: sets.count }, (_, i) => setAt(sets, i));
  const dividends = terms.map(({ exdiv, maturity }) => dividendsLeft(exdiv, maturity));
  let searches = terms.flatMap((each, set): Search[] => {
    const focus = risklessBoundary(each, dividends[set]) / each.strike;
    // Rounding hides the first of the excess over the obstacle, and moves the boundary by about 0.001 deviations.
    const inDouble = Math.min(focus, 10) * each.sigma * Math.sqrt(each.maturity) > 1.5;
    return focus > 0 && priced.state[set] <= INACCURATE
      ? [{ set, focus, doubt: focus, found: undefined, inDouble }]
      : [];
  });

  const advance = (search: Search, cell: number[] | undefined, index: number): boolean => {
    const { strike, rate, dividend, maturity } = terms[search.set];
    const owed = worthOf(dividends[search.set], rate - dividend) / strike;
    const [near, far] = (cell ?? []).map((forward) => forward / growth(rate - dividend, maturity) + owed);
    const before = search.found;
    search.found = cell && (near + far) / 2;
    if (search.found === undefined) return false;
    column[search.set] = search.found * strike;
    if (Number.isNaN(search.found)) return Number.isNaN(before) && index >= LEVELS.none;
    const [width, move] = [Math.abs(far - near), Math.abs(search.found - (before ?? Number.NaN))];
    const allowed = ACCURACY * Math.max(1, search.found / 10);
    search.focus = search.found;
    search.doubt = Math.max(2 * width, 3 * move || 0, 2 * allowed);
    return index >= LEVELS.found && width <= SHARES.cell * allowed && move <= SHARES.move * allowed;
  };

  /** Returns the searches that go on. */
  const solve = async (some: readonly Search[], backend: Solvers['backend'], index: number): Promise<Search[]> => {
    const chosen = selectSets(
      sets,
      some.map(({ set }) => set),
    );
    const spot = chosen.strike.map((strike, k) => strike * some[k].focus);
    const planner = americanPlanner('bdf2', REACH, ({ set }) => some[set].doubt / some[set].focus);
    const { problems } = new Planned({ ...chosen, spot }, { scheme: 'bdf2', tol: 1e-6, with: [] }, true, () => planner);
    problems.readsAll = true;
    const meshGroups = problems
      .pending()
      .filter(({ plan }) => index <= LEVELS.last && canSolve(backend.traits, problems, plan, index));
    await solveLevel({ ...solvers, backend }, problems, meshGroups, index, (solved) => {
      const [k] = solved.solves;
      problems.state[k] = advance(some[k], cellOf(problems, solved, 0, frozen), index) ? DONE : INACCURATE;
    });
    priced.nodeSteps += problems.nodeSteps;
    return some.filter((search, k) => {
      if (problems.state[k] === DONE || problems.state[k] === INACCURATE) return problems.state[k] !== DONE;
      if (backend === solvers.exact || problems.state[k] === UNSUPPORTED) {
        priced.state[search.set] = Math.max(priced.state[search.set], INACCURATE);
        return false;
      }
      search.inDouble = true;
      return true;
    });
  };

  for (let index = LEVELS.first; searches.length > 0; index++) {
    const byBackend = [false, true].map((double) => searches.filter(({ inDouble }) => inDouble === double));
    for (const { set } of solvers.backend === solvers.exact ? [] : byBackend[1]) priced.refined[set] = 1;
    const going = byBackend.map((some, k) =>
      some.length > 0 ? solve(some, k ? solvers.exact : solvers.backend, index) : [],
    );
    searches = (await Promise.all(going)).flat();
  }
}
