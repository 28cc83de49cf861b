// Seeded sets from the whole supported range, with extra weight on its edges.
import { completeSet } from '../dist/model/parameters.js';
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

function randomSet(draw) {
  const maturity = draw.chance(0.3) ? draw.lin(1, 10) : draw.log(1 / 365, 5);
  const sigma = draw.log(0.05, Math.min(1.5, 2 / Math.sqrt(maturity)));
  const deviation = sigma * Math.sqrt(maturity);
  const strike = draw.log(0.01, 1e5);
  const kind = draw.pick(['call', 'put', 'call', 'put', 'digital-call', 'digital-put', 'legs', 'legs']);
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

export function randomSets(count, seed) {
  const sample = unitSampler('random', DIMENSIONS, count, seed);
  return Array.from({ length: count }, (_, index) => randomSet(dice(sample, index)));
}
