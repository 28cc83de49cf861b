// Surfaces that no one solve gives. Each point is a set of its own, with its own spot and what is left of the time.
import { dividendsLeft } from '../model/dividends.js';
import { type SetColumns, selectSets } from '../model/set-columns.js';
import { addTotals, copyRows, type Grid, type Priced, type Request, timeLeft, toleranceOf, unpriced } from './task.js';
import { BOUNDARIES, type Extra } from './types.js';

/** So many points are priced at a time. */
const SLICE = 1024;

function pointsOf(sets: SetColumns, set: number, times: readonly number[], spots: readonly number[]): SetColumns {
  const maturity = sets.maturity[set];
  const exdivAt = (time: number): string =>
    dividendsLeft(sets.exdiv?.[set], maturity, time)
      .map((dividend) => `${dividend.amount}@${Math.min(dividend.time, timeLeft(maturity, time))}`)
      .join('+');
  return {
    ...selectSets(sets, new Int32Array(spots.length).fill(set)),
    spot: Float64Array.from(spots),
    maturity: Float64Array.from(times, (time) => timeLeft(maturity, time)),
    exdiv: sets.exdiv && times.map(exdivAt),
  };
}

export async function priceByPoints(
  sets: SetColumns,
  request: Request,
  price: (sets: SetColumns, request: Request) => Promise<Priced>,
): Promise<Priced> {
  const { spots, times } = request.grid as Grid;
  const rows = spots.length * times.length;
  const priced = unpriced(sets.count, request);
  const byTime = BOUNDARIES.filter((extra) => request.with.includes(extra));
  for (let set = 0; set < sets.count; set++) {
    const priceAt = async (when: readonly number[], where: readonly number[], extras: readonly Extra[]) => {
      const plain = {
        ...request,
        grid: undefined,
        tolerances: undefined,
        tol: toleranceOf(request, set),
        with: extras,
      };
      const part = await price(pointsOf(sets, set, when, where), plain);
      addTotals(priced, part);
      priced.refined[set] |= Number(part.refined.includes(1));
      return part;
    };
    for (let from = 0; from < rows; from += SLICE) {
      const slice = Array.from({ length: Math.min(SLICE, rows - from) }, (_, k) => from + k);
      const part = await priceAt(
        slice.map((row) => times[Math.floor(row / spots.length)]),
        slice.map((row) => spots[row % spots.length]),
        request.with.filter((extra) => !byTime.some((boundary) => boundary === extra)),
      );
      copyRows(priced, set * rows + from, part, 0, slice.length);
    }
    if (byTime.length === 0) continue;
    const highest = spots.reduce((a, b) => Math.max(a, b));
    const { extras, state } = await priceAt(times, new Array(times.length).fill(highest), byTime);
    for (let row = 0; row < rows; row++) {
      const [time, at] = [Math.floor(row / spots.length), set * rows + row];
      priced.state[at] = Math.max(priced.state[at], state[time]);
      for (const extra of byTime) (priced.extras[extra] as Float64Array)[at] = (extras[extra] as Float64Array)[time];
    }
  }
  return priced;
}
