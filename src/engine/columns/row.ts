import { type Contract, contractOf } from '../../model/contract.js';
import { payoffValue } from '../../model/payoff.js';
import { growth } from '../../model/problem.js';
import type { SetColumns } from '../../model/set-columns.js';
import type { Planned } from '../plan/build.js';
import { type Problems, VALUE } from '../plan/problems.js';
import { timeLeft } from '../task.js';

/** A cursor over solved problems, which shows one row of the result at a time, in money. */
export class Row {
  readonly sets: SetColumns;
  readonly problems: Problems;
  index = 0;
  set = 0;
  contract: Contract = contractOf('call');
  spot = 0.5;
  /** The years left to maturity. */
  remaining = 0.5;
  /** What one unit of the solved values is worth today. */
  worth = 0.5;
  /** The derivative of the forward, in the contract's units, by the spot. */
  leverage = 0.5;
  /** The solve and the point of the set itself. Its other members' points follow at intervals of `stride`. */
  solve = 0;
  point = 0;
  stride = 0;
  private payoff = 'call';

  constructor(private readonly planned: Planned) {
    this.sets = planned.sets;
    this.problems = planned.problems;
  }

  /** Moves to each row in turn. */
  forEach(visit: (row: Row) => void): void {
    const { problems, sets } = this;
    const { starts, sets: sorted } = this.planned.sharing;
    const { grid } = this.planned.request;
    for (let k = 0; k < starts.length - 1; k++) {
      this.solve = k * problems.members.count;
      this.point = problems.starts[this.solve];
      this.stride = problems.starts[this.solve + 1] - this.point;
      this.set = sorted[starts[k]];
      if (sets.payoff[this.set] !== this.payoff) {
        this.payoff = sets.payoff[this.set];
        this.contract = contractOf(this.payoff);
      }
      if (grid) {
        this.index = this.set * this.stride;
        for (const time of grid.times) {
          this.setTime(timeLeft(sets.maturity[this.set], time));
          this.forEachSpot(grid.spots, visit);
        }
        continue;
      }
      this.setTime(sets.maturity[this.set]);
      for (let j = starts[k]; j < starts[k + 1]; j++, this.point++) {
        this.index = this.set = sorted[j];
        this.spot = sets.spot[this.set];
        visit(this);
      }
    }
  }

  /** The forward, in the contract's units. */
  get forward(): number {
    return this.problems.spot[this.point];
  }

  /** A channel of the solved values, of the set or of one of its members. */
  channel(channel: number, member = 0): number {
    return this.problems.values[(this.point + member * this.stride) * this.problems.channels + channel];
  }

  /** The price as it was solved. */
  price(frozen: number, member = 0): number {
    const payoff = payoffValue(this.contract.legs, this.problems.spot[this.point + member * this.stride]);
    return this.worth * (payoff + this.channel(VALUE + frozen, member));
  }

  private forEachSpot(spots: readonly number[], visit: (row: Row) => void): void {
    for (let s = 0; s < spots.length; s++, this.index++, this.point++) {
      this.spot = spots[s];
      visit(this);
    }
  }

  private setTime(remaining: number): void {
    const { sets, set, contract } = this;
    this.remaining = remaining;
    this.worth = (contract.scale ?? sets.strike[set]) / growth(sets.rate[set], remaining);
    if (this.problems.derivatives.length === 0) return;
    this.leverage = growth(sets.rate[set] - sets.dividend[set], remaining) / (contract.struck ? sets.strike[set] : 1);
  }
}
