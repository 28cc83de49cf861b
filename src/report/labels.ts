import type { Cell } from './data.js';

type Label = readonly [symbol: string, meaning: string, unit?: string];

const PRICE = 'money per contract';

const LABELS = new Map<string, Label>([
  ['index', ['set', 'number']],
  ['sigma', ['σ', 'volatility', 'annual']],
  ['gamma', ['γ', 'risk aversion', 'per unit of money']],
  ['nu01', ['ν01', 'rate of shocks', 'per year']],
  ['nu10', ['ν10', 'rate of recovery', 'per year']],
  ['mu', ['μ', 'drift', 'per year']],
  ['strike', ['strike', '', 'money']],
  ['maturity', ['maturity', '', 'years']],
  ['spot', ['spot', '', 'money']],
  ['time', ['time', '', 'years from now']],
  ['quantity', ['quantity', '', 'contracts']],
  ['rate', ['rate', '', 'per year']],
  ['dividend', ['dividend', '', 'per year']],
  ['p', ['p', 'liquid price', PRICE]],
  ['q', ['q', 'frozen price', PRICE]],
  ['p-q', ['p − q', 'liquid less frozen', PRICE]],
  ['p-black_scholes', ['p − Black-Scholes', 'liquidity effect', PRICE]],
  ['q-black_scholes', ['q − Black-Scholes', '', PRICE]],
  ['premium', ['premium', 'American less European', PRICE]],
  ['boundary', ['exercise boundary', 'liquid', 'money']],
  ['boundary_q', ['exercise boundary of q', 'frozen', 'money']],
  ['rho', ['rho', '∂p/∂rate', 'money per unit of rate']],
  ['vega', ['vega', '∂p/∂σ', 'money per unit of σ']],
  ['exdiv', ['cash dividends', '', 'amount@years']],
  ['forward', ['forward', '', 'money']],
  ['moneyness', ['moneyness', 'strike ÷ forward']],
  ['deviations', ['moneyness in standard deviations', '', 'ln(K/F) ÷ σ√T']],
  ['error', ['error', 'estimated', PRICE]],
  ['spread', ['spread', 'writer less buyer', PRICE]],
  ['black_scholes', ['Black-Scholes price', '', PRICE]],
  ['neutral', ['price at γ = 0', '', PRICE]],
  ['implied_vol', ['implied volatility', '', 'annual']],
  ['loss', ['loss', 'rms residual', 'spreads']],
  ['r0', ['R0', '', PRICE]],
  ['r1', ['R1', '', PRICE]],
  ['r0_extrapolated', ['R0 extrapolated', '', PRICE]],
  ['node_steps', ['work', '', 'cells × steps']],
]);

for (const [price, suffix] of [
  ['p', ''],
  ['q', '_q'],
]) {
  LABELS.set(`delta${suffix}`, [`delta of ${price}`, '', 'per unit of spot']);
  LABELS.set(`convexity${suffix}`, [`convexity of ${price}`, '', 'per unit of spot squared']);
  LABELS.set(`theta${suffix}`, [`theta of ${price}`, '', 'money per year']);
  for (const parameter of ['sigma', 'gamma', 'nu01', 'nu10']) {
    const symbol = symbolOf(parameter);
    LABELS.set(`d${price}_d${parameter}`, [`∂${price}/∂${symbol}`, '', `money per unit of ${symbol}`]);
  }
}

/** A column's short name: `σ`. */
export function symbolOf(name: string): string {
  return LABELS.get(name)?.[0] ?? name;
}

/** A column's name in a sentence or a menu: `σ, volatility`. */
export function titleOf(name: string): string {
  const meaning = LABELS.get(name)?.[1];
  return meaning && name !== 'index' ? `${symbolOf(name)}, ${meaning}` : symbolOf(name);
}

export function unitOf(name: string): string | undefined {
  return LABELS.get(name)?.[2];
}

/** A column's name on an axis: `σ, volatility (annual)`. */
export function labelOf(name: string): string {
  const unit = unitOf(name);
  return unit ? `${titleOf(name)} (${unit})` : titleOf(name);
}

export function formatCell(cell: Cell | undefined, digits = 4): string {
  if (typeof cell !== 'number') return cell ?? '–';
  if (Number.isNaN(cell)) return '–';
  const size = Math.abs(cell);
  const rounded = size >= 10 ** digits && size < 1e9 ? Math.round(cell) : Number(cell.toPrecision(digits));
  const text = size === 0 || (size >= 1e-3 && size < 1e9) ? String(rounded) : rounded.toExponential();
  return text.replace('e+', 'e').replace(/^-/, '−');
}

/** Formats with as few digits as tell the cells apart. */
export function distinctFormat(cells: readonly Cell[], fewest = 3): (cell: Cell) => string {
  let digits = fewest;
  const wanted = new Set(cells).size;
  while (digits < 16 && new Set(cells.map((cell) => formatCell(cell, digits))).size < wanted) digits++;
  return (cell) => formatCell(cell, digits);
}

/** `σ = 0.3` */
export function formatSetting(name: string, cell: Cell | undefined): string {
  return `${symbolOf(name)} = ${formatCell(cell)}`;
}

/** `1,024 rows` */
export function formatCount(count: number, noun?: string): string {
  const digits = count.toLocaleString('en-US');
  return noun ? `${digits} ${noun}${count === 1 ? '' : 's'}` : digits;
}

/** One line of at most `length` characters, without those that XML forbids. */
export function shorten(text: string, length: number): string {
  const characters = [...text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ')];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}
