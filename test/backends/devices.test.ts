import { expect, test } from 'vitest';
import { parseCsv, workspace } from '../support/cli.js';
import { engineFor } from '../support/engine.js';

/** Loaded before the command, this makes every native addon fail as it does on RHEL 9. */
const BROKEN = `process.dlopen = () => { throw new Error("libstdc++.so.6: version \\\`GLIBCXX_3.4.30' not found"); };`;

/** Runs commands on a machine where `change` has been made, and whose /dev and /dev/dri hold these names. */
function machine(change, dev, dri = []) {
  const space = workspace({
    'machine.cjs': `
      const fs = require('node:fs');
      const { readdirSync } = fs;
      const folders = ${JSON.stringify({ '/dev': dev, '/dev/dri': dri })};
      fs.readdirSync = (folder, ...rest) => folders[folder] ?? readdirSync(folder, ...rest);
      ${change}
      require('node:module').syncBuiltinESMExports();`,
  });
  return { ...space, run: (line) => space.run(line, { NODE_OPTIONS: '--require ./machine.cjs' }) };
}

test('devices lists an adapter and the two backends that need none, and --adapter takes what it says', () => {
  const { run, json } = workspace();
  const { code, stdout } = run('devices');
  expect(code).toBe(0);
  for (const word of ['gpu', 'WebAssembly SIMD', 'f64', 'auto']) expect(stdout).toContain(word);
  const [, description, flag] = /(\S+ \((?:software|hardware);.*)\n.*(--adapter \S+)/.exec(stdout);
  expect(run(`sweep --tol 1e-3 --summary s.json ${flag}`).code).toBe(0);
  expect(json('s.json')).toMatchObject({ backend: 'gpu', adapter: description, refined: 0 });
});

test('where webgpu will not load, auto says once why it leaves the card idle, and gpu says what to do', () => {
  const { run, list } = machine(BROKEN, ['nvidia0']);
  const auto = run('sweep --sigma 0.2,0.3');
  expect([auto.code, parseCsv(auto.stdout).length, auto.stderr]).toEqual([0, 2, expect.stringContaining(' on cpu ')]);
  expect(auto.stderr.match(/graphics card cannot be used.*GLIBCXX_3.4.30.*LD_PRELOAD/g)).toHaveLength(1);
  const gpu = run('sweep --backend gpu --out a.csv');
  expect([gpu.code, list()]).toEqual([1, ['machine.cjs']]);
  expect(gpu.stderr).toMatch(/no WebGPU adapter.*\n.*GLIBCXX_3.4.30.*LD_PRELOAD.*\n$/);
  expect(run('devices')).toMatchObject({ code: 0, stdout: expect.stringContaining('GLIBCXX_3.4.30') });
});

test.runIf(process.platform === 'linux')(
  'a server with no card is not warned, and its quota limits the threads',
  () => {
    const quota = `
    const { existsSync, readFileSync } = fs;
    const files = { '/proc/self/cgroup': '0::/', '/sys/fs/cgroup/cpu.max': '100000 100000' };
    fs.existsSync = (file) => file in files || existsSync(file);
    fs.readFileSync = (file, ...rest) => files[file] ?? readFileSync(file, ...rest);`;
    const { run, json } = machine(BROKEN + quota, ['dri'], ['card0']);
    expect(run('sweep --summary s.json').code).toBe(0);
    expect(json('s.json')).toMatchObject({ adapter: 'WebAssembly SIMD on 1 thread', warnings: [] });
  },
);

test("the cpu backend hands the paper's schemes to the reference, and the summary says so", () => {
  const { run, json } = workspace();
  const { code, stderr } = run('sweep --backend cpu --scheme imex --cells 50 --steps 50 --summary s.json');
  expect([code, stderr, json('s.json').backend]).toEqual([0, expect.stringContaining('reference'), 'reference']);
});

test('bench gives a rate and a measured error for each backend', () => {
  const { code, stdout } = workspace().run('bench --seconds 0.01');
  const rows = parseCsv(stdout);
  expect([code, rows.map(({ backend }) => backend)]).toEqual([0, ['gpu', 'cpu', 'reference']]);
  for (const row of rows) {
    expect(row.node_steps_per_second).toBeGreaterThan(1000 * row.sets_per_second);
    expect(row.error).toBeGreaterThan(1e-9);
    expect(row.error).toBeLessThan(1e-5);
  }
});

test('a process that has opened an adapter leaves its children able to open one', async () => {
  await engineFor({ backend: 'gpu' });
  expect(workspace().run('sweep --backend gpu --tol 1e-3').code).toBe(0);
});
