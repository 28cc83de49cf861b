// The closed form of a call at γ = 0, by a Fourier integral. It shares no code with the solvers.

/** exp(T·[[−b, a], [c, −c]])·(1, 1), by the matrix's two eigenvalues. */
function propagate(b, a, c, T) {
  const half = Math.max(Math.sqrt((b - c) ** 2 / 4 + a * c), 1e-7);
  const [high, low] = [half, -half].map((offset) => Math.exp((offset - (b + c) / 2) * T));
  const [mean, slope] = [(high + low) / 2, (high - low) / (2 * half)];
  return [mean + slope * (a + (c - b) / 2), mean + (slope * (b + c)) / 2];
}

export function neutralCall({ sigma, nu01: a, nu10: c, mu, maturity: T, spot: S, strike: K }) {
  const b = (mu * mu) / (2 * sigma * sigma) + a;
  const F = propagate(b, a, c, T);
  // The chance of staying frozen to the end keeps the payoff's kink in q, so it is taken out of the integral.
  const w = Math.exp(-c * T) / F[1];
  const sums = [0, 0];
  const h = 0.125;
  for (let omega = h / 2; omega < 60 / (sigma * Math.sqrt(T)) + 400; omega += h) {
    const z = omega * omega + 0.25;
    const phi = propagate(b + (sigma * sigma * z) / 2, a, c, T);
    const weight = (h * Math.cos(omega * Math.log(S / K)) * Math.sqrt(S * K)) / (Math.PI * z);
    sums[0] += (weight * phi[0]) / F[0];
    sums[1] += weight * (phi[1] / F[1] - w);
  }
  return { p: S - sums[0], q: w * Math.max(S - K, 0) + (1 - w) * S - sums[1] };
}
