// What the user is told of the forwards.
import { InputError } from '../../../errors.js';
import type { Quote } from '../../../io/chain/quote.js';
import { breaksParity, type Expiry } from './expiry.js';
import type { ForwardOptions } from './forwards.js';
import type { LoadedChain } from './load.js';
import { StyleJudge } from './style.js';

const SOURCE_NOTES = {
  file: 'from the file',
  parity: 'from put-call parity',
  spot: 'from spot, rate and dividend',
  none: 'with none, for want of a spot (--spot) or of a call and a put at one strike',
};

export type Source = keyof typeof SOURCE_NOTES;

/** An expiry's forward, unless each quote's is carried from its own spot, and the pairs by which to check it. */
export interface Settled extends Pick<Expiry, 'pairs' | 'spot' | 'forward'> {
  readonly source: Source;
  /** True where the quotes overruled the file's yield. */
  readonly isOverruled?: boolean;
}

/** An implied yield is suspect above this, if it also takes more than this share off the forward. */
const ODD_YIELD = { yield: 0.1, share: 0.001 };

export class Findings {
  private readonly sources = new Map<Source, number>();
  /** The first line of each series that has the fault. */
  private readonly lines = { broken: [] as number[], overruled: [] as number[] };
  private readonly style = new StyleJudge();
  private farForward?: Quote;
  private oddYield?: Quote;
  private inferredSpot?: Quote;
  private hasAmerican = false;

  constructor(
    private readonly chain: LoadedChain,
    private readonly options: ForwardOptions,
  ) {}

  /** `members` are the expiry's live quotes, with their forwards. */
  add(expiry: Expiry, { source, pairs, isOverruled }: Settled, members: readonly Quote[]): void {
    const [first] = members;
    const { line, forward, discount, exercise, dividend, maturity } = first;
    const inMoney = !this.chain.inCoin;
    this.sources.set(source, (this.sources.get(source) ?? 0) + 1);
    if (inMoney && breaksParity(pairs, forward, discount)) this.lines.broken.push(line);
    if (inMoney && isOverruled) this.lines.overruled.push(line);
    if (inMoney && !exercise) this.style.add(expiry, members);
    const far = members.find(({ forward, spot }) => Math.abs(Math.log(forward / spot)) > 0.05 + 0.2 * maturity);
    if (far && !(this.farForward && this.farForward.line < far.line)) this.farForward = far;
    if (exercise !== 'american') return;
    this.hasAmerican = true;
    if (!(expiry.spot > 0) && first.spot > 0) this.inferredSpot ??= first;
    const excess = dividend - (expiry.dividend || 0);
    if (excess > ODD_YIELD.yield && excess * maturity > ODD_YIELD.share) this.oddYield ??= first;
  }

  /** Throws if no quote has a forward. */
  tell(): void {
    const { sources, lines, farForward, oddYield, inferredSpot } = this;
    const { onNote: note, onWarning: warn } = this.options;
    if (sources.size === 1 && sources.has('none')) throw this.noSpot();
    const counts = [...sources].map(([source, count]) => `${count} series ${SOURCE_NOTES[source]}`);
    const premiums = this.hasAmerican && sources.has('parity') ? ', with the exercise premiums taken off' : '';
    if (counts.length > 0) note?.(`forwards: ${counts.join('; ').replace('parity', `parity${premiums}`)}`);
    if (inferredSpot) {
      const { spot, line } = inferredSpot;
      note?.(`spot: ${spot.toPrecision(6)} on line ${line}, from the forwards, since none is given; --spot sets it`);
    }
    const where = (found: number[]) => `in ${found.length} series, the first from line ${found[0]}`;
    if (lines.overruled.length > 0) {
      warn?.(
        `the file's spot, rate and dividend yield miss put-call parity by more than the spreads ${where(lines.overruled)}; parity gives those forwards, unless you give --forwards spot`,
      );
    }
    const { warning } = this.style;
    if (warning) warn?.(warning);
    if (lines.broken.length > 0) {
      const cause = this.hasAmerican ? 'a dividend missing from --exdiv' : 'the options American';
      warn?.(
        `calls and puts miss put-call parity by more than their spreads ${where(lines.broken)}; the rate or forward may be wrong, or ${cause}`,
      );
    }
    if (farForward) {
      const { line, forward, spot } = farForward;
      warn?.(
        `on line ${line} the forward, ${forward.toPrecision(6)}, is far from the spot, ${spot}; the forward is used`,
      );
    }
    if (oddYield) {
      warn?.(
        `on line ${oddYield.line} the forward implies a yield of ${(100 * oddYield.dividend).toFixed(0)}%, which makes calls worth exercising; if a dividend is due give --exdiv, and if the spot is stale give --spot`,
      );
    }
  }

  private noSpot(): InputError {
    const { likelySpot } = this.chain;
    const parity = this.options.forwards === 'spot' ? '' : ', and no strike has both a call and a put quoted';
    const column = likelySpot
      ? `if column "${likelySpot}" is the spot give --columns "spot=${likelySpot}", and if not `
      : '';
    return new InputError(`the file gives no spot or forward${parity}: ${column}give --spot`);
  }
}
