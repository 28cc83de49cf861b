// Installs the package into empty folders, as a user would.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../support/cli.js';

const PROGRAM = `
import { type Status, price, sweep } from 'liqsweep';

const [{ p, delta }] = await price([{ sigma: 0.3 }], { with: ['delta'] });
const statuses: Status[] = [];
for await (const row of sweep({ gamma: 'log:0.1:10:3' })) statuses.push(row.status);
console.log(p.toFixed(4), delta.toFixed(1), ...statuses);

// @ts-expect-error
export const misuse = () => price([{ side: 'seller' }]);
`;

const SOURCES = {
  'npm pack': (npm, folder) => {
    const filename = npm('pack', ROOT).trim().split('\n').at(-1);
    return join(folder, filename);
  },
  'a git URL': (_, folder) => {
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
  npm('install', '--prefer-offline', '--no-audit', '--no-fund', source(npm, folder));

  const liqsweep = join(folder, 'node_modules/.bin/liqsweep');
  for (const backend of ['gpu', 'cpu']) {
    const flags = `--backend ${backend} --out ${backend}.csv --summary ${backend}.json --report ${backend}.html`;
    run(liqsweep, 'sweep', 'node_modules/liqsweep/sweeps/standard-box.yaml', '--sigma', '0.3', ...flags.split(' '));
    expect(json(`${backend}.json`)).toMatchObject({ backend, refined: 0, statuses: { ok: 4096 } });
    expect(csv(`${backend}.csv`)).toHaveLength(4096);
  }
  run(join(ROOT, 'node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', '--target', 'es2022', 'main.ts');
  expect(run(process.execPath, 'main.js')).toBe('0.2294 0.6 ok ok ok\n');
});
