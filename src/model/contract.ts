import { isDigital, isLegKind, type Leg, parsePayoff, payoffScale, payoffValue } from './payoff.js';

/** A strike, where the payoff's slope changes by `kink` and its value by `jump`. */
export interface Break {
  readonly at: number;
  readonly kink: number;
  readonly jump: number;
}

/**
 * A payoff free of units: spots are in units of the strike (of one unit of money, for legs with their own strikes),
 * and values in units of the payoff's scale. All calls are then one contract, and so are all puts.
 */
export interface Contract {
  readonly legs: readonly Leg[];
  /** In increasing order. A payoff's linear part passes through the model unchanged, so solvers see only these. */
  readonly breaks: readonly Break[];
  /** The logarithms of the breaks' strikes. */
  readonly logs: readonly number[];
  /** The payoff's infimum and supremum, between which p and q lie. */
  readonly low: number;
  readonly high: number;
  /** Whether spots are in units of the set's `strike`. */
  readonly struck: boolean;
  /** The payoff's scale in money, or undefined where it is the set's `strike`. */
  readonly scale: number | undefined;
}

const CACHE_SIZE = 1000;
const contracts = new Map<string, Contract>();

export function contractOf(payoff: string): Contract {
  let contract = contracts.get(payoff);
  if (!contract) {
    if (contracts.size >= CACHE_SIZE) contracts.clear();
    contract = readContract(payoff);
    contracts.set(payoff, contract);
  }
  return contract;
}

function boundsOf(legs: readonly Leg[], breaks: readonly Break[]): Pick<Contract, 'low' | 'high'> {
  const corners = breaks.flatMap(({ at, jump }) => [-jump / 2, jump / 2].map((side) => side + payoffValue(legs, at)));
  const farSlope = legs.reduce((sum, { kind, weight }) => sum + (kind === 'call' ? weight : 0), 0);
  // Weights that cancel may leave a slope that is only rounding.
  const isFlat = Math.abs(farSlope * breaks[breaks.length - 1].at) < 1e-14;
  const values = [payoffValue(legs, 0), ...corners, ...(isFlat ? [] : [farSlope * Number.POSITIVE_INFINITY])];
  return { low: Math.min(...values), high: Math.max(...values) };
}

function readContract(payoff: string): Contract {
  const given = parsePayoff(payoff, 1);
  const scale = payoffScale(given);
  const legs = given.map((leg) => ({ ...leg, weight: leg.weight / scale }));
  const breaks = [...new Set(legs.map((leg) => leg.strike))]
    .sort((a, b) => a - b)
    .map((at) => {
      let kink = 0;
      let jump = 0;
      for (const { kind, weight } of legs.filter((leg) => leg.strike === at)) {
        if (isDigital(kind)) jump += kind === 'digital-call' ? weight : -weight;
        else kink += weight;
      }
      return { at, kink, jump };
    });
  const struck = isLegKind(payoff);
  const logs = breaks.map(({ at }) => Math.log(at));
  return {
    legs,
    breaks,
    logs,
    ...boundsOf(legs, breaks),
    struck,
    scale: struck && !isDigital(payoff) ? undefined : scale,
  };
}

export function hasJump(breaks: readonly Break[]): boolean {
  return breaks.some(({ jump }) => jump !== 0);
}

/** The payoff's slope. On a strike it is the mean of the two sides. */
export function payoffSlope({ legs }: Contract, spot: number): number {
  let slope = 0;
  for (const { kind, weight, strike } of legs) {
    if (!isDigital(kind)) slope += (weight * (Math.sign(spot - strike) + (kind === 'call' ? 1 : -1))) / 2;
  }
  return slope;
}

/** About the largest time value, p − h, that the contract can have when σ√T is `deviation`. */
export function timeValueSize({ breaks }: Contract, deviation: number): number {
  let size = 0;
  for (let k = 0; k < breaks.length; k++) {
    const { at, kink, jump } = breaks[k];
    size += Math.abs(kink) * at * Math.min(0.4 * deviation, 1) + Math.abs(jump);
  }
  return size;
}
