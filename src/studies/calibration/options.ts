import type { SolverOptions } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { dividendsFrom } from '../../io/chain/exdiv.js';
import { type Chain, MATURITY_UNITS, type Quote } from '../../io/chain/quote.js';
import { suggestion } from '../../io/suggest.js';
import { checkParameter, type ParameterSet } from '../../model/parameters.js';
import { DATE_ORDERS } from '../../vocabulary/dates.js';
import type { Bounds } from './fit.js';
import { PRICE_UNITS } from './market/conventions.js';
import { FORWARD_SOURCES, type ForwardOptions } from './market/forwards.js';
import { eachQuote } from './market/series.js';
import { FIT_PARAMETERS, type FitParameter } from './uncertainty.js';

/** The parameters that are held fixed, where the quotes do not decide them. */
export const MODEL_PARAMETERS = ['sigma', 'gamma', 'nu01', 'nu10', 'mu', 'side', 'quantity'] as const;

export interface CalibrateOptions
  extends SolverOptions,
    ForwardOptions,
    Partial<Pick<ParameterSet, (typeof MODEL_PARAMETERS)[number]>> {
  /** Fits these parameters to all the quotes, in place of a σ and a γ for each. */
  readonly fit?: readonly FitParameter[];
  /** Makes one fit for each expiry. */
  readonly perExpiry?: boolean;
  readonly bounds?: Bounds;
  /** Points of the fit's scan. 256 by default. */
  readonly samples?: number;
  readonly seed?: number;
  /** Is told how many of the live quotes are solved. A fit does not call it. */
  readonly onProgress?: (done: number, total: number) => void;
}

const MAX_SAMPLES = 16_384;
const CHOICES = {
  dateOrder: DATE_ORDERS,
  maturityUnit: MATURITY_UNITS,
  pricesIn: PRICE_UNITS,
  forwards: FORWARD_SOURCES,
  payoff: ['call', 'put'],
};

function checkFit(fit: readonly string[], options: CalibrateOptions): void {
  const { bounds = {}, samples = 256 } = options;
  const unknown = fit.find((name) => !(FIT_PARAMETERS as readonly string[]).includes(name));
  if (unknown !== undefined || fit.length === 0) {
    throw new InputError(`--fit cannot fit "${unknown ?? ''}"; ${suggestion(unknown ?? '', FIT_PARAMETERS)}`);
  }
  for (const [name, [lower, upper]] of Object.entries(bounds)) {
    if (!fit.includes(name)) throw new InputError(`--bounds names ${name}, which is not in --fit`);
    if (!(lower > 0 && lower < upper && Number.isFinite(upper))) {
      throw new InputError(`--bounds for ${name} must be above 0 and rise, not ${lower}:${upper}`);
    }
  }
  const fixed = FIT_PARAMETERS.find((name) => fit.includes(name) && options[name] !== undefined);
  if (fixed) throw new InputError(`${fixed} is both fitted and fixed: drop --${fixed}, or take it out of --fit`);
  if (options.side) throw new InputError('--fit matches both sides of each quote, so it takes no --side');
  if (!Number.isInteger(samples) || samples < 4 || samples > MAX_SAMPLES) {
    throw new InputError(`--samples must be a whole number from 4 to ${MAX_SAMPLES}, not ${samples}`);
  }
}

/** Throws an InputError for options that are wrong whatever the file holds. */
export function checkOptions(options: CalibrateOptions): void {
  for (const name of [...MODEL_PARAMETERS, 'spot', 'rate', 'dividend', 'exercise'] as const) {
    if (options[name] !== undefined) checkParameter(name, options[name]);
  }
  for (const name of ['rate', 'dividend'] as const) {
    if (Math.abs(options[name] ?? 0) >= 1) {
      throw new InputError(`--${name} must be a share a year, such as 0.04 for 4%, not ${options[name]}`);
    }
  }
  if (options.exdiv !== undefined) dividendsFrom(`${options.exdiv}`, 0);
  for (const [name, choices] of Object.entries<readonly string[]>(CHOICES)) {
    const value = options[name as keyof typeof CHOICES];
    if (value !== undefined && !choices.includes(value))
      throw new InputError(`${name} must be ${choices.join(' or ')}, not "${value}"`);
  }
  if (options.nu01 === 0) throw new InputError('nu01 must be above 0: with no shocks, gamma has no effect on prices');
  if (options.fit) checkFit(options.fit, options);
  else if (options.gamma !== undefined)
    throw new InputError('gamma is what calibrate finds; --gamma fixes it only with --fit');
  else if (options.perExpiry || options.bounds || options.samples !== undefined) {
    throw new InputError('--per-expiry, --bounds and --samples need --fit');
  }
}

/** The underlyings among these names. A root such as SPXW belongs with SPX. */
function underlyingsAmong(names: readonly string[]): string[] {
  return names.filter(
    (name) => !names.some((other) => name.startsWith(other) && /^(?:W|P|PM|Q|\d)$/.test(name.slice(other.length))),
  );
}

/** Throws an InputError for options that do not suit the file. */
export async function checkAgainstChain(chain: Chain, options: CalibrateOptions): Promise<void> {
  const { priceColumn } = chain;
  const [names, dates, unstated] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const survey = ({ underlying, date, sigma, side, isUnreadable }: Quote) => {
    if (isUnreadable) return;
    if (underlying && names.size < 1000) names.add(underlying);
    if (date) dates.add(date);
    if (!sigma) unstated.add('sigma');
    if (!side) unstated.add('side');
  };
  await eachQuote(chain, survey, options.signal);
  const underlyings = underlyingsAmong([...names]);
  const flag = (['fit', 'spot', 'exdiv'] as const).find((name) => options[name]);
  if (flag && underlyings.length > 1) {
    const some = underlyings.slice(0, 10).join(', ');
    throw new InputError(
      `--${flag} is for one underlying, and the file has ${underlyings.length} (${some}): give --underlying`,
    );
  }
  if (dates.size > 1 && options.spot) {
    options.onWarning?.(`--spot is applied to all ${dates.size} of the file's dates; --date chooses one`);
  }
  if (dates.size > 1 && /@(?!\s*\d{4}-)/.test(options.exdiv ?? '')) {
    throw new InputError(
      `--exdiv counts from one quote date, and the file has ${dates.size}: give --date, or dates as in --exdiv 0.25@2026-05-11`,
    );
  }
  if (options.fit) {
    if (priceColumn) throw new InputError(`--fit needs bids and asks, and the file has only "${priceColumn}"`);
    return;
  }
  const lacking = (['sigma', 'side'] as const).filter((name) => !options[name] && unstated.has(name));
  if (lacking.length === 0 || (!priceColumn && lacking.length === 2)) return;
  const flags = lacking.map((name) => `--${name}`).join(' and ');
  const cause = priceColumn
    ? `the file has one price a row, "${priceColumn}", and not both a bid and an ask`
    : 'one side of each quote is to be matched';
  throw new InputError(`${cause}; that gives gamma alone, and needs ${flags}`);
}
