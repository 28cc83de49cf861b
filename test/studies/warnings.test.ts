import { expect, test } from 'vitest';
import * as liqsweep from '../../src/index.js';
import { workspace } from '../support/cli.js';

const QUICK = { backend: 'cpu', tol: 1e-3, verify: 0 };

const STUDIES = {
  sweep: (options) => liqsweep.writeSweep({ ...QUICK, rate: 5, ...options }),
  surface: (options) => liqsweep.writeSurfaces({ ...QUICK, rate: 5, spot: 2, time: 0, ...options }),
  sensitivity: async ({ out, onWarning }) =>
    liqsweep.writeStudy(await liqsweep.sensitivity({ ...QUICK, sigma: 'lin:0.1:0.6', samples: 4, onWarning }), { out }),
  converge: async ({ out, onWarning }) =>
    liqsweep.writeStudy(await liqsweep.converge({ scheme: 'imex', steps: 2, levels: 2, onWarning }), { out }),
};

test.each(Object.entries(STUDIES))('every warning of %s is stored with its result', async (_, write) => {
  const { path, json } = workspace();
  const heard = [];
  await write({ out: path('r.csv'), onWarning: (message) => heard.push(message) });
  expect(heard).not.toEqual([]);
  expect(json('r.csv.meta.json').run.warnings).toEqual(heard);
});
