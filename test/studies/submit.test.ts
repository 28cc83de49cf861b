// What needs no Slurm. test/slurm runs against a real one.
import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';

/** Notes its options, and runs the job at once: a task after another, if it is an array. */
const SBATCH = `#!/bin/bash
[[ $1 == --version ]] && exit
echo "$*" >>"$(dirname "$0")/calls"
job=$(cat)
[[ $* =~ --array=0-([0-9]+) ]]
for task in $(seq 0 $((BASH_REMATCH[1]))); do
  SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_ON_NODE=1 bash -c "$job" 2>/dev/null
done
wc -l <"$(dirname "$0")/calls"
`;

function cluster(files = {}) {
  const space = workspace({ sbatch: SBATCH, ...files });
  chmodSync(space.path('sbatch'), 0o755);
  return { ...space, run: (line) => space.run(line, { PATH: `${space.folder}:${process.env.PATH}` }) };
}

test('the jobs give the bytes of sweep, whatever the spec holds and the file is called', () => {
  const { run, bytes, json, list } = cluster({
    'book.csv': 'desk;strike;mu\nrates;1,5;0\ncredit;2,5;0\n',
    's.yaml': 'sets: book.csv\nnu01: [1, 2]\nnu10: [9, 3]\npaired: [nu01, nu10]\ngamma: log:0.1:1\nsamples: 2\n',
  });
  const study = 's.yaml --mu -0.05,0.1 --seed 3 --tol 1e-3 --with delta'.split(' ');
  const out = "it's $(touch x) *.parquet";
  const outputs = ['--out', out, '--summary', 's.json', '--plot', 'p.svg'];
  expect(run(['submit', ...study, '--shards', '2', ...outputs])).toMatchObject({ code: 0, stdout: '1 2\n' });
  expect(run(['sweep', ...study, '--out', 'whole.parquet']).code).toBe(0);
  expect(bytes(out).equals(bytes('whole.parquet'))).toBe(true);
  expect(json('s.json').statuses).toEqual({ ok: 16 });
  expect(list()).toContain('p.svg');
});

test.each(['r.npy', 'r.csv.gz'])(
  'surfaces give the bytes of one run as %s, in arrays that the cluster allows',
  (out) => {
    const { run, bytes, text, path } = cluster({ scontrol: '#!/bin/bash\necho "MaxArraySize = 2"\n' });
    chmodSync(path('scontrol'), 0o755);
    const study = '--sigma 0.2,0.3,0.4 --exercise european --spot 1.5,2 --with none --tol 1e-3 --backend cpu';
    const submitted = run(`submit ${study} --times 0,0.5 --shards 3 --max-running 1 --out ${out}`);
    expect(submitted).toMatchObject({ code: 0, stdout: '1,2 3\n' });
    expect(text('calls')).toMatch(/--array=0-1%1 .*\n.*--array=0-0%1 .*afterany:1\n.*--dependency=afterok:1:2 /);
    expect(run(`surface ${study} --time 0,0.5 --out whole-${out}`).code).toBe(0);
    expect(bytes(out).equals(bytes(`whole-${out}`))).toBe(true);
  },
);

test('the jobs read a book as submit was told to', () => {
  const { run, text, csv } = cluster({ 'b.csv': 'Kurs,expiry\n1.5,03/04/2027\n' });
  const study = '--sets b.csv --columns spot=Kurs --date 2027-01-03 --date-order dmy --exdiv 0.1@0.1 --backend cpu';
  expect(run(`submit ${study} --shards 1 --out r.csv`).code).toBe(0);
  expect(csv('r.csv')).toMatchObject([{ spot: 1.5, maturity: 90 / 365, exdiv: '0.1@0.1' }]);
  expect(text('r.csv')).toBe(run(`sweep ${study}`).stdout);
});

test('options reach sbatch, and the merge asks for no GPU', () => {
  const { run, text } = cluster();
  const options =
    '--partition gpu --gpus 1 --time 2:00 --max-running 3 --sbatch=--tres-per-task=gres/gpu:1 --sbatch=--nice=9 --merge-sbatch=--partition=cpu';
  expect(run(`submit --shards 1 --out r.csv ${options}`).code).toBe(0);
  const [array, merge] = text('calls').split('\n');
  expect(array).toMatch(/--requeue .*--array=0-0%3 --partition=gpu --time=2:00 --gpus=1 .*--nice=9$/);
  expect(merge).toMatch(/--dependency=afterok:1 .*--time=2:00 --job-name=liqsweep --nice=9 --partition=cpu$/);
});

test('--print writes nothing, and without sbatch the error points to it', () => {
  const { run, list } = workspace();
  const command = 'submit --sigma 0.2,0.3 --shards 2 --out r.csv';
  expect(run(`${command} --print`, { PATH: '' })).toMatchObject({ code: 0, stdout: expect.stringMatching(/^#!/) });
  expect(run(command, { PATH: '' })).toMatchObject({ code: 1, stderr: expect.stringContaining('--print') });
  expect(list()).toEqual([]);
});

test('the shards of another spec are discarded only with --force', () => {
  const { run, csv } = cluster();
  expect(run('submit --shards 1 --out r.csv').code).toBe(0);
  expect(run('submit --shards 1 --out r.csv --gamma 2').code).toBe(2);
  expect(run('submit --shards 1 --out r.csv --gamma 2 --force').code).toBe(0);
  expect(csv('r.csv')).toMatchObject([{ gamma: 2 }]);
});

test.each([
  ['--shards 1', 'needs --out'],
  ['--shards 2 --out r.csv', 'shards must be a whole number from 1 to 1'],
  ['--shards 1 --out r.csv --sigma -1', 'sigma must be at least 0'],
  ['--shards 1 --out r.csv --sbatch=--array=1-9', 'submit controls it'],
  ['--shards 1 --out r.npy --time lin:0:1:5', 'give --times lin:0:1:5'],
  ['--shards 1 --out r.csv --sets -', 'cannot read standard input'],
  ['--shards 1 --out r.csv --sbatch=nice', '--name=value'],
  ['--shards 1 --out a\nb.csv', 'control character'],
])('%j exits 2, names the cause and submits nothing', (flags, message) => {
  const { run, list } = cluster();
  expect(run(`submit ${flags}`)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(list()).toEqual(['sbatch']);
});
