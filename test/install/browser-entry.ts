// Checks liqsweep/browser as a web developer meets it: compiled without Node's types, bundled, and run in Chromium.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, onTestFinished } from 'vitest';
import { launch, openOffline } from '../support/chromium.js';
import { ROOT } from '../support/cli.js';

const PROGRAM = `
import { openEngine, type Status } from 'liqsweep/browser';

const lines: string[] = [];
for (const backend of ['gpu', 'cpu'] as const) {
  const engine = await openEngine({ backend });
  const [{ p, q, delta }] = await engine.price([{ sigma: 0.3 }], { with: ['delta'] });
  const statuses: Status[] = [];
  for await (const row of engine.sweep({ gamma: 'log:0.1:10:2' })) statuses.push(row.status);
  lines.push([engine.backend, p.toFixed(4), q.toFixed(4), delta.toFixed(1), ...statuses].join(' '));
  await engine.close();
}
document.title = lines.join(', ');

// @ts-expect-error
export const misuse = async () => (await openEngine()).sweep({ sets: 'book.csv' });
`;

/** `folder` is a project that has the package installed. */
export async function checkBrowserEntry(folder: string) {
  const [source, page] = ['web.mts', 'web.html'].map((name) => join(folder, name));
  writeFileSync(source, PROGRAM);
  const flags = '--strict --noEmit --module esnext --moduleResolution bundler --target es2022'.split(' ');
  execFileSync(join(ROOT, 'node_modules/.bin/tsc'), [...flags, source], { cwd: folder, encoding: 'utf8' });
  const [{ text }] = buildSync({ entryPoints: [source], bundle: true, format: 'esm', write: false }).outputFiles;
  writeFileSync(page, `<!doctype html><meta charset="utf-8"><script type="module">${text}</script>`);

  const browser = await launch({ webgpu: true });
  onTestFinished(() => browser.close());
  const tab = await openOffline(browser, page);
  await expect
    .poll(() => tab.title(), { timeout: 120_000 })
    .toBe('gpu 0.2294 0.2194 0.6 ok ok, cpu 0.2294 0.2194 0.6 ok ok');
}
