// A spec to start from.

import { InputError } from '../errors.js';
import { checkOutputs } from '../io/paths.js';
import { writeWhole } from '../io/whole-file.js';
import { SPEC_VERSION } from './spec.js';

export interface InitOptions {
  /** A .yaml file. `study.yaml` by default. */
  readonly out?: string;
  /** Overwrites a file that is there. */
  readonly force?: boolean;
}

const STARTER = `# A liqsweep spec. Each key is also a flag, and a flag overrides it.
# A value is a number, a list such as [0.1, 0.2], or a range such as lin:0.1:0.6:6
# or log:0.01:10:4 (both ends and the count of points). Every combination is priced.
version: ${SPEC_VERSION}
description: Bid and ask of a put, by volatility and risk aversion.

# The contract
payoff: put # call, put, digital-call, digital-put, or legs: call@90-2*call@100+call@110
strike: 100
maturity: 6m # years, or 30d, 6m, 1y
# exercise: american
# exdiv: 1.2@0.25 # cash dividends, as amount@years from now

# The market
spot: 100
sigma: lin:0.15:0.35:3 # volatility a year
rate: 0.04
dividend: 0 # a yield

# Liquidity shocks, during which the underlying cannot be traded
nu01: 1 # shocks begin about once a year
nu10: 12 # and last about 1/12 of a year

# The investor
gamma: log:0.01:1:3 # risk aversion per unit of money
side: [buyer, writer]
quantity: 1

# Columns beside p, the price while the market is liquid, and q, the price during a shock
with: [delta]
`;

/**
 * Writes a commented spec that runs as it is, and gives its path.
 *
 * @example
 * const spec = await init({ out: 'study.yaml' });
 */
export async function init({ out = 'study.yaml', force }: InitOptions = {}): Promise<string> {
  if (!/\.ya?ml$/i.test(out)) throw new InputError(`the starter spec is YAML, so ${out} must end in .yaml or .yml`);
  checkOutputs([out], { force });
  writeWhole(out, STARTER);
  return out;
}
