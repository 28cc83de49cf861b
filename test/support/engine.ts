import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openEngine } from '../../src/backends/host.js';
import { completeSet } from '../../src/model/parameters.js';
import { parseCsv, ROOT } from './cli.js';

export const BACKENDS = ['reference', 'cpu', 'gpu'];

export const fixturePath = (name: string) => join(ROOT, 'test/fixtures', name);
export const fixture = (name: string) => parseCsv(readFileSync(fixturePath(name), 'utf8'));

/** The larger of the differences in p and q between two rows. */
export const distance = (a, b) => Math.max(Math.abs(a.p - b.p), Math.abs(a.q - b.q));

/** Gives an engine a function that completes sets and returns a row for each. */
export function withRows(engine) {
  const rows = async (sets, request = {}) => {
    const { p, q, error, status, extras } = await engine.price(sets.map(completeSet), request);
    const columns = Object.entries({ p, q, error, status, ...extras });
    return sets.map((_, i) => Object.fromEntries(columns.map(([name, values]) => [name, values[i]])));
  };
  return Object.assign(engine, { rows });
}

/** Call inside a test. The engine is closed when the test ends. */
export async function engineFor(options) {
  const engine = await openEngine(options);
  onTestFinished(() => engine.close());
  return withRows(engine);
}
