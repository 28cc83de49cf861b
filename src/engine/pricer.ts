import type { Backend } from '../backends/backend.js';
import { InputError } from '../errors.js';
import type { ParameterSet } from '../model/parameters.js';
import { formulaOf } from './extras.js';
import { FittedPlanner } from './fitted-planner.js';
import { DONE, INACCURATE, type Job, OFF_MESH, UNSTABLE, UNSUPPORTED } from './job.js';
import { solveToTolerance } from './ladder.js';
import { Layout, type Order } from './layout.js';
import type { OwnMesh } from './options.js';
import { OwnPlanner } from './own-planner.js';
import { solveOnOwnMesh } from './own-solve.js';
import { Row } from './row.js';
import { EXTRAS, type Prices, type SchemeName, type Status } from './types.js';

/** How, and on what, to price. */
export interface Pricer {
  readonly backend: Backend;
  /** Finishes in f64 what `backend` cannot. */
  readonly exact: Backend;
  readonly scheme: SchemeName;
  readonly own: OwnMesh | undefined;
}

export interface Priced {
  readonly prices: Prices;
  /** How many sets were finished on another backend. */
  readonly refined: number;
  readonly nodeSteps: number;
  /** The steps that `imex` needs to be monotone, where it was not. */
  readonly monotoneSteps?: number;
}

const STATUS: Record<number, Status> = {
  [DONE]: 'ok',
  [INACCURATE]: 'inaccurate',
  [UNSTABLE]: 'unstable',
  [OFF_MESH]: 'off-mesh',
  [UNSUPPORTED]: 'unsupported',
};

function collect(layout: Layout, job: Job, bounded: boolean): Priced {
  const column = (): Float64Array => new Float64Array(layout.sharing.rows.length).fill(Number.NaN);
  const prices: Prices = { p: column(), q: column(), error: column(), status: [], extras: {} };
  prices.status.length = prices.p.length;
  const extras = (layout.order.with ?? []).map((extra) => {
    prices.extras[extra] = column();
    return { values: prices.extras[extra], formula: formulaOf(extra, layout.companions) };
  });
  const refined = new Uint8Array(layout.sets.length);
  new Row(layout, job, bounded).forEach((row) => {
    const { index, point } = row;
    let state = DONE;
    for (let member = 0; member < layout.companions.count; member++)
      state = Math.max(state, job.state[point + member * row.stride]);
    const p = row.price(0);
    const q = row.price(1);
    if (state <= INACCURATE && !Number.isFinite(p + q)) state = UNSUPPORTED;
    // Far enough in the money, even f64 cannot hold the price to the tolerance.
    const error = row.worth * job.error[point] + (row.remaining > 0 ? 1e-15 * Math.abs(p) : 0);
    if (bounded && state === DONE && error > row.worth * job.tolerance[point]) state = INACCURATE;
    prices.status[index] = STATUS[state];
    refined[layout.setIndex(index)] |= job.refined[point];
    if (state > INACCURATE) return;
    prices.p[index] = p;
    prices.q[index] = q;
    prices.error[index] = error;
    for (const { values, formula } of extras) {
      const value = formula(row);
      if (Number.isFinite(value)) values[index] = value;
    }
  });
  return { prices, refined: refined.reduce((sum, flag) => sum + flag, 0), nodeSteps: job.nodeSteps };
}

async function priceOnOwnMesh(pricer: Pricer, own: OwnMesh, layout: Layout): Promise<Priced> {
  const { backend, exact, scheme } = pricer;
  const job = layout.job(scheme, (reading) => new OwnPlanner(scheme, own, reading));
  const [monotoneSteps, model] = await Promise.all([
    solveOnOwnMesh(job, backend, exact, own.richardson),
    priceSets({ ...pricer, scheme: 'bdf2', own: undefined }, layout.sets, { ...layout.order, with: [] }),
  ]);
  const priced = collect(layout, job, false);
  // The error of a fixed mesh is its distance from a price under error control, plus the error of that.
  const { p, q, error } = priced.prices;
  for (let row = 0; row < p.length; row++) {
    const distance = Math.max(Math.abs(p[row] - model.prices.p[row]), Math.abs(q[row] - model.prices.q[row]));
    error[row] = distance + model.prices.error[row];
  }
  return { ...priced, monotoneSteps };
}

export async function priceSets(pricer: Pricer, sets: readonly ParameterSet[], order: Order): Promise<Priced> {
  const { backend, exact, scheme, own } = pricer;
  for (const extra of order.with ?? []) {
    if (!EXTRAS.includes(extra)) throw new InputError(`"${extra}" is not a column; choose from ${EXTRAS.join(', ')}`);
    if (extra === 'neutral' && scheme !== 'bdf2')
      throw new InputError(`neutral needs bdf2: ${scheme} cannot solve γ = 0`);
  }
  const layout = new Layout(sets, order);
  if (own) return priceOnOwnMesh(pricer, own, layout);
  const job = layout.job(scheme, (reading) => new FittedPlanner(scheme, reading));
  // Most points of a surface need a fine mesh, and reading them all off the coarsest ones would be wasted.
  await solveToTolerance(job, backend, exact, order.grid && order.tol < 3e-5 ? 2 : 0);
  return collect(layout, job, true);
}
