import type { Chart } from '../charts/chart.js';
import { type Cell, evenlySpaced, levelsOf, numberOf, type ReportData, type Row } from '../data.js';
import { landscape } from './landscape.js';
import type { Picker } from './picker.js';
import { byExpiry, column, expiryNames, inPrices, inVolatilities, residuals } from './quotes.js';
import { byMoneyness, forwards, hasUnevenStrikes, termStructure, withMoneyness } from './smile.js';

/** The lines of more expiries than this are hard to tell apart. */
const FEW_EXPIRIES = 8;

/** The quotes that the controls choose. Expired and unreadable ones are left to the tables, unless there are no others. */
function pickQuotes(data: ReportData, pick: Picker): Row[] {
  const all = [...data.rows, ...data.strays];
  const live = all.filter((row) => row.status !== 'expired' && row.status !== 'unreadable');
  let rows = live.length > 0 ? live : all;
  for (const name of ['date', 'underlying', 'payoff']) {
    const levels = levelsOf(column(rows, name));
    if (levels.length === 1) continue;
    const chosen = pick.level(name, name === 'date' ? levels : ['all', ...levels]);
    rows = rows.filter((row) => chosen === 'all' || row[name] === chosen);
  }
  return withMoneyness(rows);
}

/** σ or γ against moneyness, for the expiries that the controls choose. */
function smiles(rows: readonly Row[], values: readonly string[], maturity: Cell, pick: Picker): Chart[] {
  const maturities = levelsOf(column(rows, 'maturity'));
  const measures = [{ name: 'moneyness' }, { name: 'deviations' }];
  const across = pick.column('x', 'Across', hasUnevenStrikes(rows) ? measures.toReversed() : measures).name;
  const options = [
    { id: 'all', label: `all ${maturities.length}` },
    { id: 'few', label: `${FEW_EXPIRIES} of ${maturities.length}` },
  ];
  const few =
    maturities.length > 12 && pick.choose({ key: 'expiries', label: 'Expiries', form: 'menu', options }) === 1;
  const shown = new Set(few ? evenlySpaced(maturities, FEW_EXPIRIES) : maturities);
  const bold = maturities.length > FEW_EXPIRIES ? maturity : undefined;
  const subtitle = few ? `${options[1].label} expiries, from the first to the last.` : 'A line for each expiry.';
  const quotes = rows.filter((row) => shown.has(row.maturity) || row.maturity === bold);
  return values.map((value) => ({ ...byMoneyness(quotes, value, across, bold), subtitle, wide: shown.size > 12 }));
}

/** The implied γ and σ, or a fit's loss landscape, and how well the model gives the quotes back. */
export function calibrationView(data: ReportData, pick: Picker): Chart[] {
  const rows = pickQuotes(data, pick);
  const solved = rows.filter((row) => row.gamma !== null);
  const [maturities, priced] = [rows, solved].map((some) => levelsOf(column(some, 'maturity')));
  const { input, name: nameOf } = expiryNames(rows);
  const middle = Math.max(maturities.indexOf(priced[priced.length >> 1]), 0);
  const maturity = pick.level(input.name, maturities, middle, nameOf);
  const expiry = rows.filter((row) => row.maturity === maturity);
  const prices = [inPrices(expiry), inVolatilities(expiry)];
  const curve = maturities.length > 1 ? [forwards(rows)] : [];

  const distinct = (name: string) => new Set(column(solved, name)).size;
  if (data.fits.length > 0) {
    const gap = (fit: { maturity?: number }) => Math.abs((fit.maturity ?? 0) - numberOf(maturity));
    const fit = data.fits.reduce((a, b) => (gap(b) < gap(a) ? b : a));
    const varied = fit.parameters.filter(({ name }) => distinct(name) > 1);
    return [
      landscape(fit, pick),
      residuals(rows),
      ...prices,
      ...varied.map(({ name }) => byExpiry(solved, name)),
      ...curve,
    ];
  }
  // A σ that was given, not found, is the same in every row.
  const implied = (distinct('sigma') === 1 && solved.length > 1 ? ['gamma'] : ['sigma', 'gamma']).map((name) => ({
    name,
  }));
  const first = pick.column('value', 'Value', implied);
  const values = [first, ...implied.filter((other) => other !== first)].map(({ name }) => name);
  const terms = maturities.length > 1 ? values.flatMap((value) => termStructure(rows, value) ?? []) : [];
  // With σ given, γ alone cannot match both sides of a quote. Otherwise the residuals are only the solver's noise.
  const misses = implied.length === 1 ? [residuals(rows)] : [];
  return [...smiles(rows, values, maturity, pick), ...terms, ...prices, ...misses, ...curve];
}
