import type { Chart } from '../charts/chart.js';
import { levelsOf, numberOf, type ReportData, type Row } from '../data.js';
import { landscape } from './landscape.js';
import type { Picker } from './picker.js';
import { byExpiry, byStrike, column, inPrices, inVolatilities, quoteGrid, residuals } from './quotes.js';

/** The quotes that the controls choose. Expired ones are left to the tables, unless there are no others. */
function pickQuotes(data: ReportData, pick: Picker): Row[] {
  const all = [...data.rows, ...data.strays];
  const live = all.filter((row) => row.status !== 'expired');
  let rows = live.length > 0 ? live : all;
  for (const name of ['date', 'underlying', 'payoff']) {
    const levels = levelsOf(column(rows, name));
    if (levels.length === 1) continue;
    const chosen = pick.level(name, name === 'date' ? levels : ['all', ...levels]);
    rows = rows.filter((row) => chosen === 'all' || row[name] === chosen);
  }
  return rows;
}

/** The implied γ and σ, or a fit's loss landscape, and how well the model gives the quotes back. */
export function calibrationView(data: ReportData, pick: Picker): Chart[] {
  const rows = pickQuotes(data, pick);
  const solved = rows.filter((row) => row.gamma !== null);
  const [maturities, priced] = [rows, solved].map((some) => levelsOf(column(some, 'maturity')));
  const maturity = pick.level('maturity', maturities, Math.max(maturities.indexOf(priced[priced.length >> 1]), 0));
  const expiry = rows.filter((row) => row.maturity === maturity);
  const prices = [inPrices(expiry), inVolatilities(expiry)];

  const distinct = (name: string) => new Set(column(solved, name)).size;
  if (data.fits.length > 0) {
    const gap = (fit: { maturity?: number }) => Math.abs((fit.maturity ?? 0) - numberOf(maturity));
    const fit = data.fits.reduce((a, b) => (gap(b) < gap(a) ? b : a));
    const varied = fit.parameters.filter(({ name }) => distinct(name) > 1);
    return [landscape(fit, pick), residuals(rows), ...prices, ...varied.map(({ name }) => byExpiry(solved, name))];
  }
  // A σ that was given, not found, is the same in every row.
  const implied = (distinct('sigma') === 1 && solved.length > 1 ? ['gamma'] : ['gamma', 'sigma']).map((name) => ({
    name,
  }));
  const first = pick.column('value', 'Value', implied);
  const values = [first, ...implied.filter((other) => other !== first)].map(({ name }) => name);
  const cuts = values.map((value) => byStrike(expiry, value));
  if (maturities.length === 1) return [...cuts, ...prices, residuals(rows)];
  return [...values.map((value) => quoteGrid(rows, value)), residuals(rows), ...cuts, ...prices];
}
