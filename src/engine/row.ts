import { type Contract, contractOf } from '../model/contract.js';
import { DEFAULT_SET, type ParameterSet } from '../model/parameters.js';
import { payoffValue } from '../model/payoff.js';
import { type Job, VALUE } from './job.js';
import { growth, type Layout } from './layout.js';

/** A cursor over a solved job, which shows one row of the result at a time, in money. */
export class Row {
  index = 0;
  set: ParameterSet = DEFAULT_SET;
  contract: Contract = contractOf(DEFAULT_SET.payoff);
  /** The years left to maturity. */
  remaining = 0.5;
  /** What one unit of the job's values is worth today. */
  worth = 0.5;
  /** The point of the set itself. Those of its companions follow at intervals of `stride`. */
  point = 0;
  stride = 0;

  constructor(
    readonly layout: Layout,
    readonly job: Job,
    /** Whether prices are kept within the bounds that the model obeys. A mesh of the caller's own is left as it is. */
    private readonly bounded: boolean,
  ) {}

  /** Moves to each row in turn. */
  forEach(visit: (row: Row) => void): void {
    const { layout } = this;
    const { starts, rows } = layout.sharing;
    for (let k = 0; k < starts.length - 1; k++) {
      this.stride = starts[k + 1] - starts[k];
      for (let j = 0; j < this.stride; j++) {
        this.index = rows[starts[k] + j];
        this.point = starts[k] * layout.companions.count + j;
        this.set = layout.sets[layout.setIndex(this.index)];
        this.contract = contractOf(this.set.payoff);
        this.remaining = layout.remaining(this.set, this.index);
        this.worth = (this.contract.scale ?? this.set.strike) / growth(this.set.rate, this.remaining);
        visit(this);
      }
    }
  }

  /** The forward, in the contract's units. */
  get forward(): number {
    return this.job.spot[this.point];
  }

  /** The price less the discounted payoff, of the set or of one of its companions. */
  timeValue(frozen: 0 | 1, member = 0): number {
    return this.worth * this.job.value(this.point + member * this.stride, VALUE, frozen);
  }

  price(frozen: 0 | 1, member = 0): number {
    const { legs, breaks, struck, low, high } = this.contract;
    const payoff = this.worth * payoffValue(legs, this.forward);
    const price = payoff + this.timeValue(frozen, member);
    if (!this.bounded) return price;
    const least = struck && breaks[0].jump === 0 ? payoff : this.worth * low;
    return Math.min(Math.max(price, least), this.worth * high);
  }
}
