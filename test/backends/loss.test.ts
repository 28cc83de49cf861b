import { expect, onTestFinished, test } from 'vitest';
import { openBackends } from '../../src/backends/choose.js';
import { bestAdapter } from '../../src/backends/gpu/adapters.js';
import { GpuBackend } from '../../src/backends/gpu/backend.js';
import { BatchEngine } from '../../src/engine/engine.js';
import { withRows } from '../support/engine.js';

/** An engine whose first `losses` devices are destroyed at their first submit. */
async function losing(losses) {
  const found = await bestAdapter();
  const { backend: cpu, exact } = await openBackends({ backend: 'cpu' });
  const warnings = [];
  let left = losses;
  const requestDevice = async () => {
    const device = await found.requestDevice();
    if (left-- > 0) device.queue.submit = () => device.destroy();
    return device;
  };
  const options = { fallbacks: [cpu, exact], onWarning: (text) => warnings.push(text) };
  const engine = withRows(new BatchEngine({}, await GpuBackend.open({ ...found, requestDevice }, options), exact));
  onTestFinished(() => engine.close());
  const [row] = await engine.rows([{}]);
  return { row, warnings, refined: engine.report().refined };
}

const EXAMPLE = { p: expect.closeTo(0.2294205, 4), q: expect.closeTo(0.21942, 4), status: 'ok' };

test('a batch whose device is lost is tried on a new one', async () => {
  expect(await losing(1)).toMatchObject({ row: EXAMPLE, refined: 0, warnings: [expect.stringContaining('a new one')] });
});

test('when that is lost too, the CPU takes over and the set counts as refined', async () => {
  const { row, warnings, refined } = await losing(Infinity);
  expect([row, refined, warnings.at(-1)]).toMatchObject([EXAMPLE, 1, expect.stringContaining('the CPU takes over')]);
});
