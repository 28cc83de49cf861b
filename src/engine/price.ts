// Prices one chunk of sets, on the thread that calls it: plan, batch, estimate, and the columns.
import { type SetColumns, selectSets } from '../model/set-columns.js';
import { addAmericanColumns } from './columns/american.js';
import { collect } from './columns/collect.js';
import { priceLimits } from './columns/limits.js';
import { solveOnFixedMesh } from './estimate/fixed-mesh.js';
import { solveToTolerance } from './estimate/ladder.js';
import { Planned } from './plan/build.js';
import { plannerFor } from './plan/planners.js';
import type { Problems } from './plan/problems.js';
import { priceByPoints } from './points.js';
import { partsOf, type Route } from './route.js';
import { addTotals, copyRows, type Priced, type Request, rowsPerSet, type Solvers, unpriced } from './task.js';

/** European Greeks and surfaces seldom pass on the coarsest meshes, so reading them there would be wasted. */
function firstLevel({ grid, tol }: Request, { american, derivatives }: Problems): number {
  if (tol >= 3e-5) return 0;
  return grid ? 2 : Number(!american && derivatives.length > 0);
}

async function priceOnMesh(solvers: Solvers, sets: SetColumns, request: Request, american: boolean): Promise<Priced> {
  const planned = new Planned(sets, request, american, (reading) => plannerFor(request, reading, american));
  if (!request.own) {
    await solveToTolerance(solvers, planned.problems, firstLevel(request, planned.problems));
    return collect(planned);
  }
  const [monotoneSteps, model] = await Promise.all([
    solveOnFixedMesh(solvers, planned.problems, request.own.richardson),
    priceOnMesh(solvers, sets, { ...request, scheme: 'bdf2', own: undefined, with: [] }, american),
  ]);
  const priced = collect(planned);
  // The error of a fixed mesh is its distance from a price under error control, plus the error of that.
  const { p, q, error } = priced;
  for (let row = 0; row < p.length; row++) {
    error[row] = Math.max(Math.abs(p[row] - model.p[row]), Math.abs(q[row] - model.q[row])) + model.error[row];
  }
  return { ...priced, monotoneSteps };
}

async function priceRoute(solvers: Solvers, sets: SetColumns, request: Request, route: Route): Promise<Priced> {
  if (route === 'european') return priceOnMesh(solvers, sets, request, false);
  if (request.grid) return priceByPoints(sets, request, (points, plain) => priceSets(solvers, points, plain));
  if (route === 'limit') return priceLimits(sets, request);
  const priced = await priceOnMesh(solvers, sets, request, true);
  await addAmericanColumns(solvers, sets, request, priced, (others, tolerances) => {
    // With no shocks there is no γ either, which only bdf2 can do without.
    const how = others.nu01 === sets.nu01 ? request : { scheme: 'bdf2' as const, tol: request.tol };
    return priceSets(solvers, others, { ...how, tolerances, groupSize: 1, with: [] });
  });
  return priced;
}

/** Gives every request one form in memory, so that the runtime compiles the engine's loops once. */
function uniform({ scheme, own, tol, tolerances, with: extras, groupSize, grid }: Request): Request {
  return { scheme, own, tol, tolerances, with: extras, groupSize, grid };
}

export async function priceSets(solvers: Solvers, sets: SetColumns, asked: Request): Promise<Priced> {
  const request = uniform(asked);
  const parts = partsOf(sets, request.groupSize ?? 1);
  if (typeof parts === 'string') return priceRoute(solvers, sets, request, parts);
  const priced = unpriced(sets.count, request);
  const rows = rowsPerSet(request);
  const { tolerances: all, groupSize } = request;
  await Promise.all(
    parts.map(async ({ route, grouped, sets: chosen }) => {
      const tolerances = all && Float64Array.from(chosen, (set) => all[set]);
      const own = uniform({ ...request, tolerances, groupSize: grouped ? groupSize : 1 });
      const part = await priceRoute(solvers, selectSets(sets, chosen), own, route);
      addTotals(priced, part);
      chosen.forEach((set, k) => {
        copyRows(priced, set * rows, part, k * rows, rows);
        priced.refined[set] = part.refined[k];
      });
    }),
  );
  return priced;
}
