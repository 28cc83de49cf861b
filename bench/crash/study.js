// A trial runs one command into a few faults, one after another, and then finishes it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hash, hashToUnit } from '../../dist/sampling/hash.js';
import { differenceIn, earlierFile, harmIn, readFolder } from './files.js';
import { INPUTS, SCENARIOS } from './scenarios.js';

const BINARY = process.env.CRASH_BINARY ?? fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
/**
 * - `kill`, `stop`: SIGKILL or SIGTERM at a call that changes the disk. A write is torn by the first.
 * - `timed kill`: SIGKILL at a moment of the run.
 * - `full disk`: one write is cut short, and it and all later ones fail with ENOSPC.
 * - `size limit`: the kernel refuses to let any file grow past a size.
 */
const KINDS = ['kill', 'kill', 'kill', 'full disk', 'full disk', 'size limit', 'stop', 'timed kill'];
const MOST_FAULTS_A_TRIAL = 5;
const LONGEST_RUN_MS = 120_000;

function lay(folder, files) {
  for (const [name, bytes] of files) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes, { mode: name === 'sbatch' ? 0o755 : 0o644 });
  }
}

async function run(folder, line, fault = {}) {
  const log = `${folder}.log`;
  writeFileSync(log, '');
  const env = {
    ...process.env,
    PATH: `${folder}${delimiter}${process.env.PATH}`,
    NODE_OPTIONS: `--import=${new URL('inject.js', import.meta.url)}`,
    NODE_COMPILE_CACHE: join(dirname(folder), 'cache'),
    CRASH_FAULT: JSON.stringify(fault),
    CRASH_LOG: log,
    CRASH_PARENT: process.pid,
  };
  const limit = fault.kind === 'size limit' ? `trap '' XFSZ; ulimit -f ${fault.blocks};` : '';
  const began = performance.now();
  const child = spawn('sh', ['-c', `${limit} exec "$@"`, 'sh', process.execPath, BINARY, ...line.split(' ')], {
    cwd: folder,
    env,
    stdio: ['ignore', 'ignore', 'pipe'],
    timeout: fault.ms ?? LONGEST_RUN_MS,
    killSignal: 'SIGKILL',
  });
  const [pieces, [code, signal]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
  const events = readFileSync(log, 'utf8').split('\n');
  const [calls, submits, losses] = ['call', 'submit', 'lost'].map((name) => events.filter((e) => e === name).length);
  return { code, signal, stderr: pieces.join(''), ms: performance.now() - began, calls, submits, losses };
}

/** Adds the scenario's files, and the measures of an unbroken run. */
async function prepare(scenario, folder) {
  lay(folder, Object.entries(INPUTS));
  const succeed = async (line) => {
    const result = await run(folder, line);
    if (result.code !== 0) throw new Error(`liqsweep ${line} failed with no fault: ${result.stderr}`);
    return result;
  };
  for (const line of scenario.setup ?? []) await succeed(line);
  const inputs = readFolder(folder);
  const unbroken = await succeed(scenario.command);
  const outputs = new Map([...readFolder(folder)].filter(([name]) => !inputs.has(name)));
  return { ...scenario, inputs, outputs, unbroken };
}

/** `reach` is the share of an unbroken run that the fault may fall in, since a resumed run is shorter. */
function drawFault({ kinds = KINDS, unbroken, outputs }, random, reach) {
  const kind = kinds[Math.floor(random() * kinds.length)];
  const [point, share] = [random() * reach, random()];
  if (kind === 'timed kill') return { kind, ms: Math.ceil((0.4 + 0.6 * point) * unbroken.ms) };
  if (kind === 'device loss') return { kind, at: Math.floor(point * unbroken.submits), share };
  const largest = Math.max(...[...outputs.values()].map((bytes) => bytes.length));
  if (kind === 'size limit') return { kind, blocks: Math.floor((share * largest) / 512) };
  return { kind, at: Math.floor(point * unbroken.calls), share };
}

/** What is wrong with the way in which a run ended. */
function misconductIn({ kind }, { code, signal, stderr }) {
  if (kind === 'device loss') return code === 0 && /lost/.test(stderr) ? undefined : `it exited ${code ?? signal}`;
  if (signal) return /kill|stop/.test(kind) ? undefined : `it ended by ${signal}`;
  const isExplained = /cannot write \S+: .*(the disk is full|the largest size allowed|too large)/.test(stderr);
  return isExplained ? undefined : 'its message does not name the file and the cause';
}

/** Returns what went wrong, if anything did. `tally` hears of each fault that struck, and of each run. */
async function trial(scenario, folder, random, most, tally) {
  const isForced = random() < 0.5;
  lay(folder, scenario.inputs);
  if (isForced)
    lay(
      folder,
      [...scenario.outputs].map(([name, bytes]) => [name, earlierFile(name, bytes)]),
    );
  const again = `${scenario.command}${scenario.resumes ? ' --resume' : ''}${isForced || !scenario.resumes ? ' --force' : ''}`;
  const history = [];
  let files = readFolder(folder);
  for (let attempt = 0; ; attempt++) {
    const line = attempt > 0 ? again : `${scenario.command}${isForced ? ' --force' : ''}`;
    const fault = attempt < most ? drawFault(scenario, random, attempt > 0 && scenario.resumes ? 0.6 : 1) : undefined;
    const result = await run(folder, line, fault);
    history.push(`${line} ${JSON.stringify(fault ?? 'with no fault')}`);
    const hasStruck = fault !== undefined && (result.code !== 0 || result.losses > 0);
    tally(hasStruck && fault.kind, result);
    const before = files;
    files = readFolder(folder);
    const wasTakenOver = result.losses > 0 && fault.share >= 0.5;
    const wrong =
      (hasStruck ? misconductIn(fault, result) : result.code !== 0 && `it exited ${result.code ?? result.signal}`) ||
      (result.code === 0 && differenceIn(files, scenario, wasTakenOver)) ||
      (!wasTakenOver && harmIn(files, before, scenario));
    if (wrong) return `${wrong}, after\n  ${history.join('\n  ')}\n  ${result.stderr.trim()}`;
    if (result.code === 0) return undefined;
  }
}

function pick(scenarios, unit) {
  let rest = unit * scenarios.reduce((sum, { weight = 1 }) => sum + weight, 0);
  return scenarios.find(({ weight = 1 }) => {
    rest -= weight;
    return rest < 0;
  });
}

/**
 * Runs trials until `faults` have struck, one of each scenario first. The seed decides the faults, though the points
 * that they fall on shift a little with the machine's timing. `quick` leaves out the variants of each command.
 */
export async function crashStudy({ faults, seed = 0, only = '', quick = false, onProgress }) {
  const scenarios = SCENARIOS.filter(({ name, isVariant }) => name.includes(only) && !(quick && isVariant));
  if (scenarios.length === 0) throw new Error(`no scenario has "${only}" in its name`);
  const root = mkdtempSync(join(tmpdir(), 'liqsweep-crash-'));
  const found = { counts: {}, resumed: 0, failures: [] };
  const prepared = new Map();
  let [trials, struck, promised] = [0, 0, 0];

  async function next() {
    const number = trials++;
    let draws = 0;
    const random = () => hashToUnit(hash(hash(1, seed), number), draws++);
    const scenario = scenarios[number] ?? pick(scenarios, random());
    const longest = quick ? 2 : MOST_FAULTS_A_TRIAL;
    const most = Math.max(Math.min(2 + Math.floor(random() * (longest - 1)), faults - promised), 1);
    let own = 0;
    promised += most;
    if (!prepared.has(scenario)) prepared.set(scenario, prepare(scenario, join(root, `unbroken-${number}`)));
    const folder = join(root, `trial-${number}`);
    const failure = await trial(await prepared.get(scenario), folder, random, most, (kind, { stderr }) => {
      if (/resuming after [1-9]/.test(stderr)) found.resumed++;
      if (!kind) return;
      found.counts[scenario.name] ??= {};
      found.counts[scenario.name][kind] = (found.counts[scenario.name][kind] ?? 0) + 1;
      own++;
      onProgress?.(++struck);
    });
    promised -= most - own;
    if (failure) found.failures.push(`trial ${number}, ${scenario.name}: ${failure}`);
    rmSync(folder, { recursive: true });
  }

  async function work() {
    while (trials < scenarios.length || (promised < faults && trials < 10 * faults)) await next();
  }
  const ends = await Promise.allSettled(Array.from({ length: availableParallelism() }, work));
  rmSync(root, { recursive: true, force: true });
  for (const { reason } of ends) if (reason) throw reason;
  return found;
}
