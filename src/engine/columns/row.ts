import { type Contract, contractOf } from '../../model/contract.js';
import { payoffValue } from '../../model/payoff.js';
import { growth } from '../../model/problem.js';
import type { SetColumns } from '../../model/set-columns.js';
import type { Planned } from '../plan/build.js';
import { type Job, VALUE } from '../plan/job.js';
import { timeLeft } from '../task.js';

/** A cursor over a solved job, which shows one row of the result at a time, in money. */
export class Row {
  readonly sets: SetColumns;
  readonly job: Job;
  index = 0;
  set = 0;
  contract: Contract = contractOf('call');
  spot = 0.5;
  /** The years left to maturity. */
  remaining = 0.5;
  /** What one unit of the job's values is worth today. */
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
    this.job = planned.job;
  }

  /** Moves to each row in turn. */
  forEach(visit: (row: Row) => void): void {
    const { job, sets } = this;
    const { starts, sets: sorted } = this.planned.sharing;
    const { grid } = this.planned.request;
    for (let k = 0; k < starts.length - 1; k++) {
      this.solve = k * job.members.count;
      this.point = job.starts[this.solve];
      this.stride = job.starts[this.solve + 1] - this.point;
      this.set = sorted[starts[k]];
      if (sets.payoff[this.set] !== this.payoff) {
        this.payoff = sets.payoff[this.set];
        this.contract = contractOf(this.payoff);
      }
      if (grid) {
        this.index = this.set * this.stride;
        for (const time of grid.times) {
          this.setTime(timeLeft(sets.maturity[this.set], time));
          for (let s = 0; s < grid.spots.length; s++, this.index++, this.point++) {
            this.spot = grid.spots[s];
            visit(this);
          }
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
    return this.job.spot[this.point];
  }

  /** A channel of the job's values, of the set or of one of its members. */
  channel(channel: number, member = 0): number {
    return this.job.values[(this.point + member * this.stride) * this.job.channels + channel];
  }

  /** The price as it was solved. */
  price(frozen: number, member = 0): number {
    const payoff = payoffValue(this.contract.legs, this.job.spot[this.point + member * this.stride]);
    return this.worth * (payoff + this.channel(VALUE + frozen, member));
  }

  private setTime(remaining: number): void {
    const { sets, set, contract } = this;
    this.remaining = remaining;
    this.worth = (contract.scale ?? sets.strike[set]) / growth(sets.rate[set], remaining);
    if (this.job.derivatives.length === 0) return;
    this.leverage = growth(sets.rate[set] - sets.dividend[set], remaining) / (contract.struck ? sets.strike[set] : 1);
  }
}
