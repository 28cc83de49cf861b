// The result of a calibration: a row for every quote.
import type { Status } from '../../engine/types.js';
import type { Quote } from '../../io/chain/quote.js';
import type { Column } from '../../io/table.js';
import type { ParameterSet } from '../../model/parameters.js';
import type { PricedRun, Run } from './search.js';
import { SKIPS, type Skip } from './target.js';

/** `misfit`: the parameters fitted to the whole chain miss this quote. `unconverged`: the search for its own failed. */
export type QuoteStatus = Status | Skip | 'misfit' | 'unconverged';

/** The statuses that say something of the quote, not that the run fell short. */
export const SOUND_STATUSES: readonly QuoteStatus[] = ['ok', 'misfit', ...SKIPS];

/** Prices are in money today. NaN marks a number that does not exist. */
export interface QuoteRow
  extends Pick<
      Quote,
      | 'payoff'
      | 'strike'
      | 'maturity'
      | 'forward'
      | 'discount'
      | 'bid'
      | 'ask'
      | 'line'
      | 'contract'
      | 'underlying'
      | 'date'
      | 'expiry'
    >,
    Pick<ParameterSet, 'sigma' | 'gamma' | 'nu01' | 'nu10' | 'mu'>,
    // Only where a flag or a column gives `exercise` or `exdiv`. The yield is the one that gives the forward.
    Partial<Pick<Quote, 'exercise' | 'spot' | 'rate' | 'dividend' | 'exdiv'>> {
  readonly model_bid: number;
  readonly model_ask: number;
  readonly status: QuoteStatus;
  /** The estimated error of the model's prices. */
  readonly error: number;
  /** The model's price less the market's, in spreads. */
  readonly residual_bid: number;
  readonly residual_ask: number;
}

const typed = (type: Column['type'], ...names: (keyof QuoteRow)[]) => names.map((name) => ({ name, type }));

const QUOTE_COLUMNS: readonly Column[] = [
  ...typed('text', 'payoff'),
  ...typed(
    'value',
    'strike',
    'maturity',
    'forward',
    'discount',
    'bid',
    'ask',
    'sigma',
    'gamma',
    'model_bid',
    'model_ask',
  ),
  ...typed('text', 'status'),
  ...typed('error', 'error'),
  ...typed('value', 'residual_bid', 'residual_ask', 'nu01', 'nu10', 'mu'),
  ...typed('text', 'expiry', 'date', 'underlying', 'contract'),
  ...typed('integer', 'line'),
];

/** With `exercise` or `exdiv`, rows also have the market that they were priced in. */
export function columnsFor({ exercise, exdiv }: { exercise: boolean; exdiv: boolean }): Column[] {
  const market = exercise || exdiv ? typed('value', 'spot', 'rate', 'dividend') : [];
  return [
    ...QUOTE_COLUMNS,
    ...(exercise ? typed('text', 'exercise') : []),
    ...market,
    ...(exdiv ? typed('text', 'exdiv') : []),
  ];
}

/** An `ok` quote is matched to this share of its spread, with the solver's error counted against it. */
const MATCH = 0.04;

export function unsolvedRow(quote: Quote, { nu01, nu10, mu }: ParameterSet, status: QuoteStatus): QuoteRow {
  const { payoff, strike, maturity, forward, discount, bid, ask, line, contract, underlying, date, expiry } = quote;
  const { exercise, spot, rate, dividend, exdiv } = quote;
  const none = Number.NaN;
  const solution = {
    sigma: none,
    gamma: none,
    model_bid: none,
    model_ask: none,
    status,
    error: none,
    residual_bid: none,
    residual_ask: none,
  };
  return {
    payoff,
    strike,
    maturity,
    forward,
    discount,
    bid,
    ask,
    ...solution,
    nu01,
    nu10,
    mu,
    expiry,
    date,
    underlying,
    contract,
    line,
    ...((exercise || exdiv) && { exercise, spot, rate, dividend, exdiv }),
  };
}

/** `spread` is in money at maturity, as the run's prices are. `missed` is the status of a quote that is not matched. */
export function solvedRow(
  quote: Quote,
  { sets }: Run,
  priced: PricedRun,
  spread: number,
  missed: QuoteStatus,
): QuoteRow {
  const [model_bid, model_ask] = ['buyer', 'writer'].map(
    (side) => quote.discount * priced.p[sets.findIndex((set) => set.side === side)],
  );
  const [residual_bid, residual_ask] = [model_bid - quote.bid, model_ask - quote.ask].map(
    (miss) => miss / (spread * quote.discount),
  );
  const miss = Math.max(Math.abs(residual_bid) || 0, Math.abs(residual_ask) || 0);
  const doubt = priced.error / spread;
  const verdict = miss + doubt <= MATCH ? 'ok' : miss > doubt ? missed : 'inaccurate';
  const status = priced.status === 'ok' ? verdict : priced.status;
  const [{ sigma, gamma }] = sets;
  const error = priced.error * quote.discount;
  return {
    ...unsolvedRow(quote, sets[0], status),
    sigma,
    gamma,
    model_bid,
    model_ask,
    error,
    residual_bid,
    residual_ask,
  };
}
