// The cost of a one-set call on an open engine, and the memory of the process over many of them.
//   node bench/calls.js [backend] [calls] [one-shot calls]
// With QuantLib for PYTHON (default python3), the cost is also given in its prices.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { openEngine, price } from '../dist/index.js';

const [backend = 'gpu', calls = 10_000, oneShotCalls = 200] = process.argv.slice(2);
const STAGES = 5;

/** Every call has a set of its own, from the standard box. */
function setOf(call) {
  const unit = (prime) => (call * Math.sqrt(prime)) % 1;
  return {
    sigma: 0.1 + 0.5 * unit(2),
    gamma: 0.01 * 1000 ** unit(3),
    nu01: 0.1 + 4.9 * unit(5),
    nu10: 2 * 25 ** unit(7),
  };
}

function quantLibMs() {
  const script = fileURLToPath(new URL('quantlib.py', import.meta.url));
  const { status, stdout } = spawnSync(process.env.PYTHON ?? 'python3', [script], { encoding: 'utf8' });
  return status === 0 ? 1000 * JSON.parse(stdout).seconds : undefined;
}

async function measure(title, count, call, unit) {
  const stages = [];
  for (let stage = 1, done = 0; stage <= STAGES; stage++) {
    const times = [];
    for (; done < (count * stage) / STAGES; done++) {
      const began = performance.now();
      const [{ status }] = await call([setOf(done)]);
      if (status !== 'ok') throw new Error(`call ${done} is ${status}`);
      times.push(performance.now() - began);
    }
    const mean = times.reduce((sum, time) => sum + time, 0) / times.length;
    stages.push({
      calls: done,
      'median ms': Number(times.sort((a, b) => a - b)[times.length >> 1].toFixed(2)),
      'mean ms': Number(mean.toFixed(2)),
      ...(unit && { 'QuantLib prices': Number((mean / unit).toFixed(2)) }),
      'resident MB': Math.round(process.memoryUsage.rss() / 1e6),
    });
  }
  console.log(title);
  console.table(stages);
}

const unit = quantLibMs();
const engine = await openEngine({ backend });
await measure(`engine.price on ${backend}`, Number(calls), engine.price, unit);
await engine.close();
if (oneShotCalls > 0)
  await measure(`price on ${backend}`, Number(oneShotCalls), (sets) => price(sets, { backend }), unit);
