// One suite for every kernel: the SIMD one, and the shaders in every shape that a software or hardware adapter gets.
import { afterAll, describe, expect, test } from 'vitest';
import { openBackends } from '../../src/backends/choose.js';
import { bestAdapter } from '../../src/backends/gpu/adapters.js';
import { GpuBackend } from '../../src/backends/gpu/backend.js';
import { MAX_NODES, shapeFor } from '../../src/backends/gpu/shape.js';
import { BatchEngine } from '../../src/engine/engine.js';
import { distance, withRows } from '../support/engine.js';

const MILD = [
  { spot: 1.7 },
  { payoff: 'put', side: 'writer', gamma: 3, nu01: 3 },
  { payoff: 'digital-put', gamma: 0.5, spot: 2.2 },
  { payoff: 'call@1.2-2*call@2+call@2.8', nu10: 0, sigma: 0.2 },
  { nu01: 0, rate: 0.05 },
];
const STRONG = [
  { gamma: 200, spot: 1.9 },
  { gamma: 30, payoff: 'digital-call', side: 'writer', spot: 2.1 },
];
const METHODS = {
  bdf2: { scheme: 'bdf2', sets: MILD },
  'bdf2-newton': { scheme: 'bdf2', sets: STRONG },
  imex: { scheme: 'imex', sets: MILD },
  linearised: { scheme: 'linearised', sets: MILD },
};

/** Each distinct shape of an adapter, with the largest mesh that it gets. */
function shapesOf(software, workgroup) {
  const shapes = new Map();
  for (let nodes = 9; nodes <= MAX_NODES; nodes++) {
    const shape = shapeFor(nodes, software, workgroup);
    shapes.set(`${shape.invocations} × ${shape.nodes}`, { software, workgroup, nodes });
  }
  return [...shapes];
}

const SHAPES = new Map([...shapesOf(false, 64), ...shapesOf(false, 32), ...shapesOf(true, 8), ...shapesOf(true, 4)]);
/** The schemes share all the code that depends on the shape, so every scheme runs on these and `bdf2` on all. */
const USUAL = ['4 × 13', '32 × 2', '64 × 2'];

const { backend: cpu, exact } = await openBackends({ backend: 'cpu' });
const found = await bestAdapter();
const opened = new Map();
afterAll(() => Promise.all([cpu, ...opened.values()].map((backend) => backend.close())));

async function gpuAs({ software, workgroup }) {
  const key = `${software} ${workgroup}`;
  if (!opened.has(key)) opened.set(key, await GpuBackend.open({ ...found, software, workgroup }, { fallbacks: [] }));
  return opened.get(key);
}

async function expectAgreement(backend, method, cells, steps = 40) {
  const { scheme, sets } = METHODS[method];
  const options = { scheme, cells, steps, smax: 5, tol: 1e-4 };
  // The engine also measures a fixed mesh's error, which would compile shaders of other shapes.
  const accepts = (each, nodes) => each === method && nodes === cells + 1 && backend.accepts(each, nodes);
  const shapes = [];
  const solve = (batch) => {
    shapes.push(batch.count);
    return backend.solve(batch);
  };
  const [rows, expected] = await Promise.all(
    [{ ...backend, accepts, solve }, exact].map((each) => withRows(new BatchEngine(options, each, exact)).rows(sets)),
  );
  expect(shapes.reduce((sum, count) => sum + count, 0)).toBeGreaterThanOrEqual(sets.length);
  for (const [i, row] of rows.entries()) {
    expect(row.status).toBe('ok');
    // Only f64 standing in for the kernel could give exactly the reference's prices.
    expect(distance(row, expected[i])).toBeGreaterThan(0);
    expect(distance(row, expected[i])).toBeLessThan(method === 'bdf2-newton' ? 1e-5 : 3e-6);
  }
}

describe.each([...SHAPES])('shaders of %s', (name, shape) => {
  test.each(USUAL.includes(name) ? Object.keys(METHODS) : ['bdf2'])('%s matches the reference', async (method) => {
    const backend = await gpuAs(shape);
    await expectAgreement(backend, method, shape.nodes - 1);
    await expectAgreement(backend, method, shape.nodes - 4);
  });
});

test.each(['bdf2', 'bdf2-newton'])('the SIMD kernel of %s matches the reference', async (method) => {
  for (const cells of [20, 63, 500]) await expectAgreement(cpu, method, cells);
});

test('the smallest mesh, and a march long enough to be split over many dispatches', async () => {
  const backend = await gpuAs({ software: true, workgroup: 4 });
  await expectAgreement(backend, 'bdf2', 8, 3);
  await expectAgreement(backend, 'linearised', 60, 70_000);
});

test('more sets than one dispatch has workgroups', async () => {
  const backend = await gpuAs({ software: false, workgroup: 4 });
  const counts = [];
  const solve = (batch) => {
    counts.push(batch.count);
    return (batch.nodes === 9 ? backend : cpu).solve(batch);
  };
  const options = { cells: 8, steps: 1, smax: 5, tol: 1e-2 };
  const engine = withRows(new BatchEngine(options, { ...backend, accepts: () => true, solve }, exact));
  const rows = await engine.rows(new Array(70_000).fill({}));
  expect([rows.at(-1), engine.report().refined, Math.max(...counts) < 65_536]).toEqual([rows[0], 0, true]);
});
