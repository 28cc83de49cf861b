// Seeded sets from the whole supported range, with extra weight on its edges.
import { completeSet, conflictIn } from '../dist/model/parameters.js';
import { scaleOf } from '../dist/model/problem.js';
import { unitSampler } from '../dist/sampling/sampler.js';

const DIMENSIONS = 64;

/** Draws for one set. Each call uses the next dimension of the sample. */
function dice(sample, index) {
  let dimension = 0;
  const unit = () => sample(index, dimension++);
  return {
    chance: (share) => unit() < share,
    lin: (low, high) => low + (high - low) * unit(),
    log: (low, high) => low * (high / low) ** unit(),
    pick: (choices) => choices[Math.floor(unit() * choices.length)],
  };
}

/** Legs whose strikes lie from a thirtieth of a deviation to two deviations apart. */
function portfolio(draw, strike, deviation) {
  const spacing = Math.min(deviation, 0.5) * draw.log(0.03, 2);
  const strikes = [0, 1, draw.lin(1.5, 3), draw.lin(3.5, 5)].map((k) => +(strike * Math.exp(k * spacing)).toFixed(9));
  const [a, b, c, d] = strikes;
  const payoff = draw.pick([
    `call@${a}-call@${b}`,
    `put@${a}+call@${b}`,
    `put@${a}+call@${a}`,
    `call@${b}-put@${a}`,
    `call@${a}-2*call@${b}+call@${c}`,
    `put@${a}-put@${b}-call@${c}+call@${d}`,
    `digital-call@${a}-digital-call@${b}`,
    `call@${a}-call@${b}-${(b - a).toFixed(9)}*digital-call@${b}`,
    `call@${a}+${(0.1 * a).toFixed(9)}*digital-call@${a}`,
  ]);
  return { payoff, centre: draw.pick(strikes) };
}

function randomSet(draw, only) {
  const maturity = draw.chance(0.3) ? draw.lin(1, 10) : draw.log(1 / 365, 5);
  const sigma = draw.log(0.05, Math.min(1.5, 2 / Math.sqrt(maturity)));
  const deviation = sigma * Math.sqrt(maturity);
  const strike = draw.log(0.01, 1e5);
  const kind = only ?? draw.pick(['call', 'put', 'call', 'put', 'digital-call', 'digital-put', 'legs', 'legs']);
  const { payoff, centre } = kind === 'legs' ? portfolio(draw, strike, deviation) : { payoff: kind, centre: strike };
  const [rate, dividend] = draw.chance(0.7) ? [0, 0] : [draw.lin(-0.02, 0.1), draw.lin(0, 0.05)];
  const away = draw.pick([0, draw.log(1e-4, 0.3), draw.lin(0, 1), draw.lin(0, 3), draw.lin(0, 7)]);
  const set = completeSet({
    sigma,
    nu01: draw.pick([0, draw.lin(0, 20), draw.lin(0, 5), draw.log(0.01, 20), draw.log(0.01, 20)]),
    nu10: draw.chance(0.05) ? 0 : draw.pick([draw.lin(0, 250), draw.log(0.1, 250), draw.log(1, 50)]),
    mu: draw.chance(0.5) ? 0.06 : draw.lin(-0.1, 0.3),
    strike,
    maturity,
    spot: centre * Math.exp(draw.pick([-1, 1]) * away * deviation),
    payoff,
    side: draw.pick(['buyer', 'writer']),
    quantity: draw.chance(0.7) ? 1 : draw.log(0.1, 1000),
    rate,
    dividend,
  });
  // Γ = γ·N·scale·σ√T
  const strength = draw.chance(0.05) ? 0 : draw.pick([draw.log(1e-3, 3000), draw.log(1, 3000)]);
  return { ...set, gamma: strength / (set.quantity * scaleOf(set) * deviation) };
}

/** One to eight dividends, or seldom 64, some of them now, at maturity or after it. */
function cashDividends(draw, { strike, spot, maturity }) {
  const count = draw.pick([1, 1, 2, 2, 3, 4, 8, draw.chance(0.1) ? 64 : 1]);
  const amount = (Math.min(strike, spot) * draw.log(0.002, 0.12)) / Math.sqrt(count) / (count > 8 ? 4 : 1);
  const first = draw.pick([draw.lin(0, 1), draw.lin(0, 1), draw.lin(0, 1), draw.log(0.002, 1), draw.pick([0, 1, 0.5])]);
  return Array.from({ length: count }, (_, k) => `${amount}@${(maturity * (first + k)) / count}`).join('+');
}

/** Calls and puts that may be exercised early, a quarter of them with cash dividends. */
function americanSet(draw) {
  const plain = randomSet(draw, draw.pick(['call', 'put', 'put']));
  const [first, second] = draw.chance(0.12)
    ? [draw.lin(-0.02, 0), draw.lin(-0.05, 0)]
    : [draw.pick([draw.lin(0, 0.1), draw.log(1e-3, 0.1)]), draw.pick([0, draw.lin(0, 0.1), draw.lin(0, 0.03)])];
  const [rate, dividend] = plain.payoff === 'put' ? [first, second] : [second, first];
  const set = { ...plain, rate, dividend, exercise: 'american', exdiv: 'none' };
  if (!draw.chance(0.25)) return set;
  const yields = set.payoff === 'call' && draw.chance(0.6) ? { rate: Math.abs(dividend), dividend: 0 } : {};
  return { ...set, ...yields, exdiv: cashDividends(draw, set) };
}

function drawn(count, seed, make) {
  const sample = unitSampler('random', DIMENSIONS, count, seed);
  return Array.from({ length: count }, (_, index) => make(dice(sample, index)));
}

export function randomSets(count, seed) {
  return drawn(count, seed, (draw) => randomSet(draw));
}

/** A third of all the spots are moved to within 2% of the exercise boundary of p or of q, which `engine` finds. */
export async function americanSets(count, seed, engine) {
  const sets = drawn(count, seed, americanSet);
  const { extras } = await engine.price(sets, { with: ['boundary', 'boundary_q'], tolerances: sets.map(() => 1e-2) });
  const moves = drawn(count, seed + 1e6, (draw) => ({
    column: draw.pick(['boundary', 'boundary', 'boundary_q']),
    offset: draw.pick([-1, 1]) * draw.pick([draw.lin(0, 0.02), draw.log(1e-4, 0.02)]),
  }));
  let moved = 0;
  return sets.map((set, i) => {
    const near = { ...set, spot: extras[moves[i].column][i] * (1 + moves[i].offset) };
    if (!(near.spot > 0) || conflictIn(near) || moved > i / 3) return set;
    moved++;
    return near;
  });
}
