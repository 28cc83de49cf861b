import { defineConfig } from 'vitest/config';

/** These need more than Node: a browser, a Slurm cluster, the network, pandas. .ci/run provides them. */
const APART = ['browser', 'slurm', 'install', 'python'];
/** These start the command hundreds of times, or solve on very fine meshes. They would double `npm test`, so .ci/run adds them. */
const LONG = [
  'backends/devices',
  'calibration/american',
  'calibration/calibrate',
  'engine/accuracy',
  'engine/orders',
  'io/crash',
  'studies/sensitivity',
  'studies/submit',
  'sweep/resume',
].map((name) => `test/${name}.test.ts`);

const project = (name, include, exclude = []) => ({
  // Dawn keeps process-wide state, and on a worker thread would run in a child process.
  test: { name, include, exclude, pool: 'forks', testTimeout: 300_000, hookTimeout: 300_000 },
});

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      project('main', ['test/**/*.test.ts'], [...LONG, ...APART.map((name) => `test/${name}/**`)]),
      project('long', LONG),
      ...APART.map((name) => project(name, [`test/${name}/*.test.ts`])),
    ],
  },
});
