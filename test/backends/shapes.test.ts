// One suite for every kernel: the SIMD ones, and the shaders in the shapes that software and hardware adapters get.
import { afterAll, describe, expect, test } from 'vitest';
import { GpuBackend } from '../../src/backends/gpu/backend.js';
import { MAX_NODES, shapeFor } from '../../src/backends/gpu/shape.js';
import { cpu, cpuDouble, reference } from '../../src/backends/local.js';
import { bestAdapter } from '../../src/backends/node/adapters.js';
import { solveLevel } from '../../src/engine/batch/level.js';
import { ownMeshOf } from '../../src/engine/options.js';
import { Planned } from '../../src/engine/plan/build.js';
import { plannerFor } from '../../src/engine/plan/planners.js';
import { completeSet } from '../../src/model/parameters.js';
import { columnsOf } from '../../src/model/set-columns.js';

// Every node is compared, so the bound on their error is wider where there are thousands, or Newton's method stops.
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
const AMERICAN = [
  { payoff: 'put', rate: 0.08 },
  { payoff: 'call', side: 'writer', dividend: 0.1, nu10: 2 },
  { payoff: 'call', rate: 0.03, exdiv: '0.1@0.5' },
];
const TWO_SIDED = { payoff: 'put', rate: -0.01, dividend: -0.04, sigma: 0.1 };
const CASES = {
  bdf2: { scheme: 'bdf2', sets: MILD },
  'bdf2-newton': { scheme: 'bdf2', sets: STRONG },
  imex: { scheme: 'imex', sets: MILD },
  linearised: { scheme: 'linearised', sets: MILD },
  'american bdf2': { scheme: 'bdf2', sets: AMERICAN },
  'american bdf2-newton': { scheme: 'bdf2', sets: [TWO_SIDED, { payoff: 'put', rate: 0.05, gamma: 100 }] },
  'american linearised': { scheme: 'linearised', sets: [...AMERICAN, TWO_SIDED] },
};

/** Solves on one uniform mesh, and gives every batch with what came back. */
async function solve(backend, name, cells, steps, sets = CASES[name].sets) {
  const { scheme } = CASES[name];
  const american = name.startsWith('american');
  const request = { scheme, tol: 1e-7, with: [], own: ownMeshOf({ scheme, cells, steps, smax: 5 }) };
  const { problems } = new Planned(columnsOf(sets.map(completeSet)), request, american, (reading) =>
    plannerFor(request, reading, american),
  );
  problems.readsAll = true;
  const batches = new Map();
  await solveLevel({ backend }, problems, problems.pending(), 0, ({ batch, result }) => batches.set(batch, result));
  expect([...batches.keys()].every(({ method }) => name.endsWith(method))).toBe(true);
  return [...batches].sort(([a], [b]) => a.steps - b.steps);
}

async function expectAgreement(
  backend,
  name,
  cells,
  steps = 40,
  within = name.endsWith('newton') || cells > 2000 ? 1e-5 : 3e-6,
) {
  const [found, expected] = await Promise.all([backend, reference].map((each) => solve(each, name, cells, steps)));
  for (const [{ steps: taken }, { outcomes }] of found) {
    expect(outcomes.filter((_, k) => k % 2 === 0).every((count) => count === taken)).toBe(true);
  }
  const [samples, wanted] = [found, expected].map((all) => all.flatMap(([, result]) => [...result.samples]));
  const worst = samples.reduce((most, sample, k) => Math.max(most, Math.abs(sample - wanted[k])), 0);
  expect([samples.length, worst > 0, worst < within], `off by ${worst}`).toEqual([wanted.length, true, true]);
}

const ADAPTERS = {
  hardware: { software: false, description: 'a card', workgroup: 32 },
  wide: { software: false, description: 'a card', workgroup: 64 },
  llvmpipe: { software: true, description: 'llvmpipe', workgroup: 8 },
  swiftshader: { software: true, description: 'SwiftShader', workgroup: 4 },
};
/** llvmpipe's larger shapes are slow to compile elsewhere, and its own run of the other tests covers them. */
const LARGEST = { hardware: MAX_NODES, wide: 33, llvmpipe: 25, swiftshader: 208 };

/** Each distinct shape, with the largest mesh that it gets. */
const SHAPES = new Map();
for (const [adapter, traits] of Object.entries(ADAPTERS)) {
  for (let nodes = adapter === 'wide' ? 26 : 9; nodes <= LARGEST[adapter]; nodes++) {
    const shape = shapeFor({ method: 'bdf2', nodes, steps: 40 }, traits, traits.workgroup);
    SHAPES.set(`${shape.cooperative ? 'cooperative' : 'batched'} ${shape.invocations} × ${shape.nodes}`, {
      adapter,
      nodes,
    });
  }
}
/** The cases share all the code that depends on the shape, so each runs on these and `bdf2` on all. */
const USUAL = ['batched 32 × 17', 'cooperative 32 × 2'];

const found = await bestAdapter();
const opened = new Map();
afterAll(() => Promise.all([...opened.values()].map((backend) => backend.close())));

async function gpuAs(adapter) {
  if (!opened.has(adapter)) opened.set(adapter, await GpuBackend.open({ ...found, ...ADAPTERS[adapter] }, {}));
  return opened.get(adapter);
}

describe.each([...SHAPES])('shaders of %s', (shape, { adapter, nodes }) => {
  test.each(USUAL.includes(shape) ? Object.keys(CASES) : ['bdf2'])('%s matches the reference', async (name) => {
    const backend = await gpuAs(adapter);
    await expectAgreement(backend, name, nodes - 1);
    await expectAgreement(backend, name, nodes - 4);
  });
});

test.each(Object.keys(CASES).filter((name) => name.includes('bdf2')))(
  'the SIMD kernels match it on %s',
  async (name) => {
    for (const cells of [20, 63, 500]) {
      await expectAgreement(cpu, name, cells);
      await expectAgreement(cpuDouble, name, cells, 40, 1e-11);
    }
  },
);

test('the smallest mesh, and a march long enough to be split over many dispatches', async () => {
  const backend = await gpuAs('swiftshader');
  await expectAgreement(backend, 'bdf2', 8, 3);
  await expectAgreement(backend, 'linearised', 50, 70_000);
});

test('more sets than one dispatch has workgroups', async () => {
  const sets = Array.from({ length: 70_000 }, (_, k) => ({ nu10: 1 + (k % 69_999) }));
  const batches = await solve(await gpuAs('swiftshader'), 'bdf2', 8, 1, sets);
  const samples = batches.flatMap(([, result]) => [...result.samples]);
  expect(batches.map(([{ count }]) => count < 65_536)).not.toContain(false);
  expect([samples.length, samples.slice(-18)]).toEqual([18 * sets.length, samples.slice(0, 18)]);
  expect(Math.max(...samples.slice(-18))).toBeGreaterThan(0.01);
});
