// Turns solved problems into rows.
import { dividendsLeft, worthOf } from '../../model/dividends.js';
import { payoffValue } from '../../model/payoff.js';
import type { Planned } from '../plan/build.js';
import { VALUE } from '../plan/problems.js';
import { OVERFLOW } from '../plan/support.js';
import { DONE, INACCURATE, type Priced, UNSUPPORTED, unpriced } from '../task.js';
import { formulaOf } from './formulas.js';
import { Row } from './row.js';

/** A price this near the value of exercise, as a share of the strike, is that value. */
const SAME = 1e-13;

/** Keeps a price within the bounds that the model obeys. */
function bounded(row: Row, price: number): number {
  const { legs, breaks, struck, low, high } = row.contract;
  const least = struck && breaks[0].jump === 0 ? payoffValue(legs, row.forward) : low;
  if (!row.problems.american) return Math.min(Math.max(price, row.worth * least), row.worth * high);
  const { sets, set } = row;
  const isCall = sets.payoff[set] === 'call';
  const paidNow = isCall || !sets.exdiv ? 0 : worthOf(dividendsLeft(sets.exdiv[set], 0), 0);
  const exercised = isCall ? row.spot - sets.strike[set] : sets.strike[set] - (row.spot - paidNow);
  return Math.max(price < exercised + SAME * sets.strike[set] ? exercised : price, row.worth * least);
}

/** A mesh of the caller's own is left as it is. */
function unbounded(_row: Row, price: number): number {
  return price;
}

export function collect(planned: Planned): Priced {
  const { problems, request, sets } = planned;
  const priced = unpriced(sets.count, request);
  const bound = request.own ? unbounded : bounded;
  const extras = request.with.flatMap((extra) => {
    const formula = formulaOf(extra, problems, bound);
    return formula ? [{ values: priced.extras[extra] as Float64Array, formula }] : [];
  });
  const prices = new Float64Array(2);
  new Row(planned).forEach((row) => {
    const { index, point, worth } = row;
    let state = problems.state[point];
    for (let m = 1; m < problems.members.count; m++) state = Math.max(state, problems.state[point + m * row.stride]);
    const payoff = payoffValue(row.contract.legs, row.forward);
    const p = bound(row, worth * (payoff + row.channel(VALUE)));
    const q = bound(row, worth * (payoff + row.channel(VALUE + 1)));
    if (state <= INACCURATE && !Number.isFinite(p + q)) {
      state = UNSUPPORTED;
      priced.reasons.add(OVERFLOW);
    }
    // Far enough in the money, even f64 cannot hold the price to the tolerance.
    const error = worth * problems.error[point] + (row.remaining > 0 ? 1e-15 * Math.abs(p) : 0);
    if (!request.own && state === DONE && error > worth * problems.tolerance[point]) state = INACCURATE;
    priced.state[index] = state;
    priced.refined[row.set] |= problems.refined[point];
    if (state > INACCURATE) return;
    priced.p[index] = prices[0] = p;
    priced.q[index] = prices[1] = q;
    priced.error[index] = error;
    for (let k = 0; k < extras.length; k++) {
      const value = extras[k].formula(row, prices);
      if (Number.isFinite(value)) extras[k].values[index] = value;
    }
  });
  priced.nodeSteps = problems.nodeSteps;
  for (const reason of planned.reasons) priced.reasons.add(reason);
  return priced;
}
