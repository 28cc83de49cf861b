// Installs the package into empty folders, as a user would.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT, workspace } from '../support/cli.js';
import { blocksOf, PAGES } from '../support/manual.js';
import { checkBrowserEntry } from './browser-entry.js';

const PROGRAM = `
import { type Status, openEngine, price, sweep } from 'liqsweep';

const [{ p, delta }] = await price([{ sigma: 0.3 }], { with: ['delta'] });
const statuses: Status[] = [];
for await (const row of sweep({ gamma: 'log:0.1:10:3' })) statuses.push(row.status);
const engine = await openEngine();
const [{ theta }] = await engine.price([{}], { with: ['theta'] });
console.log(p.toFixed(4), delta.toFixed(1), Math.sign(theta), ...statuses);

// @ts-expect-error
export const misuse = () => price([{ side: 'seller' }]);
`;

let packed = '';
afterAll(() => packed && rmSync(dirname(packed), { recursive: true }));

/** Packs a copy, since packing builds dist/ anew and other tests are running from it. */
function pack() {
  const copy = mkdtempSync(join(tmpdir(), 'liqsweep-'));
  const left = ['node_modules', 'dist', '.git'].map((name) => join(ROOT, name));
  cpSync(ROOT, copy, { recursive: true, filter: (path) => !left.includes(path) });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  const printed = execFileSync('npm', ['pack'], { cwd: copy, encoding: 'utf8', stdio: 'pipe' });
  return join(copy, printed.trim().split('\n').at(-1));
}

const SOURCES = {
  'npm pack': () => (packed ||= pack()),
  'a git URL': (folder) => {
    const repository = join(folder, 'source.git');
    const git = (...args) =>
      execFileSync('git', ['--git-dir', repository, '--work-tree', ROOT, ...args], { cwd: ROOT });
    execFileSync('git', ['init', '--quiet', '--bare', repository]);
    git('add', '--all');
    git('-c', 'user.name=test', '-c', 'user.email=', 'commit', '--quiet', '--message', 'The working tree');
    return `git+${pathToFileURL(repository).href}`;
  },
};

test.each(Object.entries(SOURCES))('installed from %s, the command and the typed library work', (_, source) => {
  const { folder, csv, json } = workspace({ 'package.json': '{ "type": "module" }', 'main.ts': PROGRAM });
  const run = (...[file, ...args]) => execFileSync(file, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  const npm = (...args) => run('npm', ...args);
  npm('install', '--prefer-offline', '--no-audit', '--no-fund', source(folder));

  const liqsweep = join(folder, 'node_modules/.bin/liqsweep');
  for (const backend of ['gpu', 'cpu']) {
    const flags = `--backend ${backend} --out ${backend}.csv --summary ${backend}.json --report ${backend}.html`;
    run(liqsweep, 'sweep', 'node_modules/liqsweep/sweeps/standard-box.yaml', '--sigma', '0.3', ...flags.split(' '));
    expect(json(`${backend}.json`)).toMatchObject({ backend, refined: 0, statuses: { ok: 4096 } });
    expect(csv(`${backend}.csv`)).toHaveLength(4096);
  }
  run(join(ROOT, 'node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', '--target', 'es2022', 'main.ts');
  expect(run(process.execPath, 'main.js')).toBe('0.2294 0.6 -1 ok ok ok\n');
});

test('installed without its optional package, all but gpu works, and gpu says what is missing', () => {
  const { folder, path } = workspace({ 'package.json': '{ "type": "module" }', 'main.ts': PROGRAM });
  const run = (...[file, ...args]) => execFileSync(file, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  const npm = (...args) => run('npm', ...args);
  npm('install', '--omit=optional', '--prefer-offline', '--no-audit', '--no-fund', SOURCES['npm pack']());
  expect(existsSync(path('node_modules/webgpu'))).toBe(false);

  run(join(ROOT, 'node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', '--target', 'es2022', 'main.ts');
  expect(run(process.execPath, 'main.js')).toBe('0.2294 0.6 -1 ok ok ok\n');
  const liqsweep = path('node_modules/.bin/liqsweep');
  run(liqsweep, 'sweep', '--sigma', 'lin:0.1:0.6:20000', '--out', 'a.parquet', '--report', 'a.html');
  const missing = /webgpu is not installed[\s\S]*--include=optional/;
  expect(run(liqsweep, 'devices')).toMatch(missing);
  expect(() => run(liqsweep, 'sweep', '--backend', 'gpu')).toThrow(missing);
  npm('install', '--include=optional', '--prefer-offline', '--no-audit', '--no-fund');
  expect(run(liqsweep, 'sweep', '--backend', 'gpu', '--tol', '1e-3')).toContain('ok');
});

/** Leaves out the commands that build, test or measure a clone. */
const forAnInstall = (code) =>
  code
    .replace(/^npm ci && /gm, '')
    .replace(/^(\w+=\S+ )*(npm (ci|test|run|pack|install)|npx vitest|node bench\/|\.ci\/).*/gm, '');

describe('against the packed install, in an empty folder,', () => {
  const installed = mkdtempSync(join(tmpdir(), 'liqsweep-'));
  const npm = (...args) => execFileSync('npm', args, { cwd: installed, encoding: 'utf8', stdio: 'pipe' });
  afterAll(() => rmSync(installed, { recursive: true }));
  beforeAll(() => {
    writeFileSync(join(installed, 'package.json'), '{}');
    npm('install', '--prefer-offline', '--no-audit', '--no-fund', SOURCES['npm pack']());
    // Stand-ins for Slurm, which take any job and run none.
    for (const [name, script] of Object.entries({ sbatch: 'cat >/dev/null; echo 1', scontrol: 'true' })) {
      writeFileSync(join(installed, 'node_modules/.bin', name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    }
  });

  test('liqsweep/browser has types, bundles, and prices in Chromium', () => checkBrowserEntry(installed));

  test('gpu writes surfaces whose slices pass the default limit of a binding', () => {
    const { folder, bytes } = workspace();
    const mesh = '--mesh uniform --smax 5 --cells 1500 --steps 1000';
    const points = '--spot 0.1,4.9 --time lin:0:1:1001 --sigma lin:0.2:0.3:16';
    const line = `surface --backend gpu ${mesh} ${points} --with none --verify 0 --out big.npy`;
    execFileSync(join(installed, 'node_modules/.bin/liqsweep'), line.split(' '), { cwd: folder, stdio: 'pipe' });
    expect(bytes('big.npy').toString('latin1', 0, 128)).toContain('(16, 1001, 2)');
  });

  test.each(PAGES)('the examples of %s run', (page) => {
    const { folder, path, write } = workspace({ 'package.json': '{}' });
    symlinkSync(join(installed, 'node_modules'), path('node_modules'));
    const env = { ...process.env, PATH: `${path('node_modules/.bin')}${delimiter}${process.env.PATH}` };
    for (const { language, code } of blocksOf(page).filter((block) => ['sh', 'js'].includes(block.language))) {
      write('example.mjs', code);
      const script = language === 'js' ? `"${process.execPath}" example.mjs` : forAnInstall(code);
      const options = { cwd: folder, env, encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe'] };
      const { status, stderr } = spawnSync('bash', ['-e', '-o', 'pipefail', '-c', script], options);
      expect(status, `${code}\n${stderr}`).toBe(0);
    }
  });
});
