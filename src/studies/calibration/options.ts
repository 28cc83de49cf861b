import type { SolverOptions } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { type Chain, MATURITY_UNITS, PRICE_UNITS } from '../../io/chain/quote.js';
import { suggestion } from '../../io/suggest.js';
import { checkParameter, type ParameterSet } from '../../model/parameters.js';
import { DATE_ORDERS } from '../../vocabulary/dates.js';
import type { Bounds } from './fit.js';
import { FORWARD_SOURCES, type ForwardOptions } from './forwards.js';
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
  for (const name of [...MODEL_PARAMETERS, 'spot', 'rate', 'dividend'] as const) {
    if (options[name] !== undefined) checkParameter(name, options[name]);
  }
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

/** The underlyings in a chain. A root such as SPXW belongs with SPX. */
function underlyingsOf({ quotes }: Chain): string[] {
  const names = [...new Set(quotes.flatMap((quote) => quote.underlying ?? []))];
  return names.filter(
    (name) => !names.some((other) => name.startsWith(other) && /^(?:W|P|PM|Q|\d)$/.test(name.slice(other.length))),
  );
}

/** Throws an InputError for options that do not suit the file. */
export function checkAgainstChain(chain: Chain, options: CalibrateOptions): void {
  const { priceColumn, quotes } = chain;
  const underlyings = options.fit || options.spot ? underlyingsOf(chain) : [];
  if (underlyings.length > 1) {
    const names = underlyings.slice(0, 10).join(', ');
    throw new InputError(
      `${options.fit ? '--fit' : '--spot'} is for one underlying, and the file has ${underlyings.length} (${names}): give --underlying`,
    );
  }
  if (options.fit) {
    if (priceColumn) throw new InputError(`--fit needs bids and asks, and the file has only "${priceColumn}"`);
    return;
  }
  const lacking = (['sigma', 'side'] as const).filter(
    (name) => !options[name] && !quotes.every(({ model }) => model[name]),
  );
  if (lacking.length === 0 || (!priceColumn && lacking.length === 2)) return;
  const flags = lacking.map((name) => `--${name}`).join(' and ');
  const cause = priceColumn
    ? `the file has one price a row, "${priceColumn}", and not both a bid and an ask`
    : 'one side of each quote is to be matched';
  throw new InputError(`${cause}; that gives gamma alone, and needs ${flags}`);
}
