import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { ROOT, workspace } from '../support/cli.js';

const slurm = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' }).trim();
const drained = async () => {
  while (slurm('squeue', '--noheader')) await setTimeout(200);
};
const exitOf = (job) => /ExitCode=(\d+)/.exec(slurm('scontrol', 'show', 'job', job))[1];

/** Submits, and gives the ids of the array and the merge. */
function submit({ run }, line) {
  const { code, stdout, stderr } = run(line);
  expect(code, stderr).toBe(0);
  return stdout.trim().split(' ');
}

test('four shards merge into the bytes of an unbroken sweep', async () => {
  const space = workspace({ 's.yaml': readFileSync(join(ROOT, 'sweeps/stress.yaml')) });
  expect(space.run('sweep s.yaml --out whole.parquet').code).toBe(0);
  const outputs = '--out r.parquet --summary s.json --report r.html';
  const [, merge] = submit(space, `submit s.yaml --shards 4 --partition test --time 5 ${outputs}`);
  space.write('s.yaml', 'gamma: 7');
  await drained();
  expect(exitOf(merge)).toBe('0');
  expect(space.bytes('r.parquet').equals(space.bytes('whole.parquet'))).toBe(true);
  expect(space.json('s.json').statuses).toEqual({ ok: 168 });
  expect(space.list()).toContain('r.html');
});

test.each([
  ['surface', '--time 0,0.5', '--times 0,0.5 --max-running 2', 'npy'],
  ['sweep', '', '', 'csv'],
])('a %s with more shards than MaxArraySize gives the bytes of one run', async (command, own, flags, ending) => {
  const space = workspace();
  const study = '--sigma lin:0.2:0.4:7 --spot 1.5,2 --backend cpu --tol 1e-3';
  expect(slurm('scontrol', 'show', 'config')).toMatch(/MaxArraySize += 4\n/);
  const [arrays, merge] = submit(space, `submit ${study} ${flags} --shards 5 --out r.${ending}`);
  expect(arrays.split(',')).toHaveLength(2);
  expect(space.run(`${command} ${study} ${own} --out whole.${ending}`).code).toBe(0);
  await drained();
  expect(exitOf(merge)).toBe('0');
  expect(space.bytes(`r.${ending}`).equals(space.bytes(`whole.${ending}`))).toBe(true);
});

// Slurm before 23.02 has no --tres-per-task, and sets the same field of a job by --gpus-per-task.
const perTask = slurm('sbatch', '--help').includes('--tres-per-task') ? 'tres-per-task=gres/gpu:1' : 'gpus-per-task=1';

test.each([`--sbatch=--${perTask} --sbatch=--ntasks=1`, '--gpus 1', '--gres gpu:1'])(
  'with %s the tasks ask for a GPU, and the merge does not',
  async (flags) => {
    const space = workspace();
    const jobs = submit(space, `submit --shards 1 --out r.csv --sbatch=--hold ${flags}`);
    const asked = jobs.map((job) => /^ *\w*tres\w*=.*gpu/im.test(slurm('scontrol', 'show', 'job', job)));
    slurm('scancel', ...jobs);
    await drained();
    expect(asked).toEqual([true, false]);
  },
);

test('a requeued task resumes', async () => {
  const space = workspace();
  const study = '--sigma lin:0.1:0.6:400 --gamma log:0.01:10:400 --verify 0';
  const [array] = submit(space, `submit ${study} --shards 1 --out r.csv`);
  const checkpoint = 'r.csv.shards/shard-0-of-1.csv.partial.json';
  while (!(existsSync(space.path(checkpoint)) && space.json(checkpoint).position.rows > 0)) await setTimeout(5);
  slurm('scontrol', 'requeuehold', `${array}_0`);
  while (slurm('squeue', '--noheader', `--job=${array}_0`, '--format=%T') !== 'PENDING') await setTimeout(100);
  const { rows } = space.json(checkpoint).position;
  expect(rows).toBeLessThan(160_000);
  slurm('scontrol', 'release', `${array}_0`);
  expect(space.run(`sweep ${study} --out whole.csv`).code).toBe(0);
  await drained();
  expect(space.text('r.csv.shards/shard-0.log')).toContain(`resuming after ${rows} of 160000 sets`);
  expect(space.bytes('r.csv').equals(space.bytes('whole.csv'))).toBe(true);
});

test('a failed task cancels the merge, and submitting again solves only its shard', async () => {
  const space = workspace();
  const command = 'submit --spot 2,9 --smax 5 --shards 2 --out r.csv';
  const [array] = submit(space, `${command} --sbatch=--hold`);
  const obstacle = space.path('r.csv.shards/shard-1-of-2.csv');
  mkdirSync(obstacle);
  slurm('scontrol', 'release', array);
  await drained();
  expect(space.list()).toEqual(['r.csv.shards']);

  rmdirSync(obstacle);
  const [, merge] = submit(space, command);
  await drained();
  expect(space.text('r.csv.shards/shard-0.log')).toContain('already finished');
  expect(space.csv('r.csv')).toMatchObject([{ status: 'ok' }, { status: 'off-mesh' }]);
  expect(exitOf(merge)).toBe('3');
});

test.each(['--partition absent', '--gres fpga:1', '--merge-sbatch=--partition=absent'])(
  'when Slurm refuses %s, it exits 2 and leaves no file and no job',
  async (flag) => {
    const { run, list } = workspace();
    const refusal = { code: 2, stdout: '', stderr: expect.stringMatching(/invalid/i) };
    expect(run(`submit --shards 1 --out r.csv ${flag}`)).toEqual(refusal);
    await drained();
    expect(list()).toEqual([]);
  },
);
