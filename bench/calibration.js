// Calibrates a chain as European and as American, and compares the times and how well calls and puts of a strike agree.
// Usage: node bench/calibration.js CHAIN [QUOTE-DATE] [RATE]
import { calibrate } from '../dist/index.js';

const [file, date, rate] = process.argv.slice(2);
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
const keyOf = ({ date, expiry, maturity, strike }) => `${date} ${expiry ?? maturity} ${strike}`;

/** The put's σ less the call's, at each strike where both are ok. */
function gapsOf(rows) {
  const solved = rows.filter(({ status }) => status === 'ok');
  const calls = new Map(solved.filter(({ payoff }) => payoff === 'call').map((row) => [keyOf(row), row]));
  const puts = solved.filter((row) => row.payoff === 'put' && calls.has(keyOf(row)));
  return new Map(
    puts.map((put) => [
      keyOf(put),
      { gap: put.sigma - calls.get(keyOf(put)).sigma, isDeep: put.strike > 1.1 * put.forward },
    ]),
  );
}

const runs = [];
for (const exercise of ['european', 'american']) {
  const before = process.cpuUsage();
  const { rows, summary } = await calibrate(file, {
    exercise,
    date: date || undefined,
    rate: rate && Number(rate),
    backend: 'cpu',
  });
  const { user, system } = process.cpuUsage(before);
  const last = rows.findLast(({ status }) => status === 'ok');
  console.log(
    `${exercise}: ${summary.seconds} s, ${((user + system) / 1e6).toFixed(1)} processor s, ${summary.sets} sets,`,
    `rate ${(-Math.log(last.discount) / last.maturity).toFixed(4)},`,
    summary.statuses,
  );
  runs.push([exercise, gapsOf(rows)]);
}

const shared = [...runs[0][1].keys()].filter((key) => runs[1][1].has(key));
console.table(
  runs.flatMap(([exercise, gaps]) =>
    Object.entries({
      'all solved': [...gaps.values()],
      'solved both ways': shared.map((key) => gaps.get(key)),
      'puts 10% in the money': [...gaps.values()].filter(({ isDeep }) => isDeep),
    }).map(([strikes, found]) => {
      const sizes = found.map(({ gap }) => Math.abs(gap));
      const [median, ninetieth] = [0.5, 0.9].map((share) => Number(quantile(sizes, share)?.toFixed(4)));
      return {
        exercise,
        strikes,
        pairs: sizes.length,
        median,
        ninetieth,
        'over 0.05': sizes.filter((size) => size > 0.05).length,
      };
    }),
  ),
);
