import { defineConfig } from 'vitest/config';

/** These need more than Node: a browser, a Slurm cluster, the network, pandas. .ci/run provides them. */
const APART = ['browser', 'slurm', 'install', 'python'];

const project = (name, include, exclude = []) => ({
  // Dawn keeps process-wide state, and on a worker thread would run in a child process.
  test: { name, include: [include], exclude, pool: 'forks', testTimeout: 300_000, hookTimeout: 300_000 },
});

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      project(
        'main',
        'test/**/*.test.ts',
        APART.map((name) => `test/${name}/**`),
      ),
      ...APART.map((name) => project(name, `test/${name}/*.test.ts`)),
    ],
  },
});
