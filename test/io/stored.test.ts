// Results as each released format stored them. They must open whole for good, so these files are never made again.
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { fixturePath } from '../support/engine.js';

test('shards of format 1 merge and draw', () => {
  const { run, csv, text } = workspace();
  const shards = ['shard-0.csv', 'shard-1.jsonl', 'shard-2.parquet'].map((name) => fixturePath(`format-1/${name}`));
  expect(run(['merge', ...shards, '--out', 'all.csv', '--plot', 'all.svg']).code).toBe(0);
  expect(csv('all.csv')).toMatchObject([
    { index: 0, gamma: 1, p: expect.closeTo(0.22942, 5), delta: expect.closeTo(0.557, 3), status: 'ok' },
    { index: 1, gamma: 2, p: expect.closeTo(0.22931, 5) },
    { index: 2, gamma: 3, status: 'ok' },
  ]);
  expect(text('all.svg')).toContain('risk aversion');
});
