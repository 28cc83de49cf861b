import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { checkCount } from '../../engine/options.js';
import { InputError } from '../../errors.js';
import { FORMATS, formatOf } from '../../io/formats/index.js';
import { PARAMETER_NAMES } from '../../model/parameters.js';
import { checkReport } from '../../report/report.js';
import { SPEC_VERSION, type SpecOptions, solverSettings, tableSettings } from '../../sets/spec.js';
import { tableStore } from '../parts/store.js';
import { isArrayPath } from '../surface/arrays.js';
import { planSurfaces, type SurfaceOptions } from '../surface/plan.js';
import { surfaceStore } from '../surface/surface.js';
import { planSweep, type SweepPlan } from '../sweep/plan.js';
import { type SlurmOptions, sbatchOptions } from './options.js';
import { SPEC_DRAFT, SPEC_NAME, type Submission, submissionScript, UNWRITTEN } from './script.js';

const MAX_SHARDS = 10_000;
/** What sbatch says when the request is at fault, and not the cluster. */
const BAD_REQUEST = /invalid|unrecognized|ambiguous|not available|can ?not be satisfied|violates/i;

export interface SubmitOptions extends SpecOptions {
  /** Runs `surface` and not `sweep`. It follows from `time`, or from an `out` that ends in .npy. */
  readonly surface?: boolean;
  /** The merged result, whose ending gives its format. The shards and logs go into the folder `${out}.shards`. */
  readonly out: string;
  /** The number of tasks. Past the cluster's limit for one array, they make several. */
  readonly shards: number;
  /** The most tasks that may run at once. */
  readonly maxRunning?: number;
  /** Where the merge writes the summary of the whole sweep. */
  readonly summary?: string;
  /** Where the merge draws the result: as an .html page, and as an .svg chart. */
  readonly report?: string;
  readonly plot?: string;
  /** Discards the shards of an earlier submission, and lets the merge overwrite its outputs. */
  readonly force?: boolean;
  readonly slurm?: SlurmOptions;
}

export interface SubmittedJobs {
  /** If there are several, their ids have commas between them. */
  readonly array: string;
  readonly merge: string;
  readonly folder: string;
}

/** What the tasks are to run, checked as they would check it. `keys` are those of the spec that the command adds. */
async function planTasks(options: SubmitOptions) {
  const { out, surface = isArrayPath(out) || options.time !== undefined } = options;
  if (!surface) {
    const plan = await planSweep(options);
    return { command: 'sweep' as const, plan, store: tableStore(out, plan), keys: { with: plan.extras } };
  }
  const plan = await planSurfaces(options as SurfaceOptions);
  const keys = { spot: plan.grid.spot.written, time: plan.grid.time.written, with: plan.request.with };
  return { command: 'surface' as const, plan, store: surfaceStore(out, plan), keys };
}

type Plan = Pick<SweepPlan, 'spec' | 'sets'>;

/** The spec with the flags laid over it, so that a later edit of the user's file cannot reach a queued task. */
function frozenSpec({ spec, sets }: Plan, keys: object): string {
  const { setsDigest, ...written } = sets.written;
  const table = spec.sets && {
    sets: resolve(spec.sets),
    ...tableSettings(spec),
    description: `sets digest ${setsDigest}`,
  };
  const { verify } = spec;
  return JSON.stringify({ version: SPEC_VERSION, ...written, ...table, ...keys, verify, ...solverSettings(spec) });
}

/** Only a flag beats a column of a spec's table, so the parameters that were flags beside one stay flags. */
function overridesOf({ spec, sets }: Plan): string[] {
  const flags = PARAMETER_NAMES.filter((name) => spec.origins.sets && spec[name] !== undefined && !spec.origins[name]);
  return flags.filter((name) => name in sets.written).map((name) => `--${name}=${sets.written[name]}`);
}

/** Shards that would have to be converted anyway are kept in the format that is cheapest to write and to read. */
function shardEnding(out: string): string {
  if (isArrayPath(out)) return '.npy';
  return FORMATS[formatOf(out)].converter ? '.parquet' : extname(out);
}

function checkFolder({ folder, spec, force }: Submission): void {
  if (
    !existsSync(folder) ||
    (statSync(folder).isDirectory() && readdirSync(folder).every((name) => name === SPEC_DRAFT))
  )
    return;
  const earlier = join(folder, SPEC_NAME);
  if (!existsSync(earlier)) throw new InputError(`${folder} is in the way, and was not made by submit`);
  if (!force && readFileSync(earlier, 'utf8').trim() !== spec) {
    throw new InputError(`${folder} holds the shards of another spec; add --force to discard them`);
  }
}

async function planSubmission(options: SubmitOptions): Promise<Submission> {
  const { out, summary, report, plot, shards, maxRunning, force = false } = options;
  if (out === undefined) throw new InputError('submit needs --out, the file that the shards are merged into');
  if (options.sets === '-') throw new InputError('the tasks cannot read standard input; save the sets to a file');
  const { command, plan, store, keys } = await planTasks(options);
  options.signal?.throwIfAborted();
  checkCount('shards', shards, 1, Math.min(MAX_SHARDS, plan.sets.count));
  if (maxRunning !== undefined) checkCount('max-running', maxRunning, 1, MAX_SHARDS);
  const inputs = [plan.spec.spec, plan.spec.sets];
  store.check({ force, inputs }, [summary, report, plot]);
  checkReport({ page: report, plot, force }, inputs);
  const submission = {
    command,
    spec: frozenSpec(plan, keys),
    ending: shardEnding(out),
    overrides: overridesOf(plan),
    folder: resolve(`${out}.shards`),
    out: resolve(out),
    summary: summary && resolve(summary),
    report: report && resolve(report),
    plot: plot && resolve(plot),
    force,
    shards,
    maxRunning,
    threads: plan.spec.threads,
    adapter: plan.spec.adapter,
    ...sbatchOptions(options.slurm ?? {}),
  };
  checkFolder(submission);
  return submission;
}

/** Checks a sweep or surfaces and gives the bash script that `submit` would run. It writes nothing and needs no Slurm. */
export async function submitScript(options: SubmitOptions): Promise<string> {
  return submissionScript(await planSubmission(options));
}

/** Checks a sweep or surfaces, then submits them to Slurm as job arrays and a merge that waits for those. It does not wait. */
export async function submit(options: SubmitOptions): Promise<SubmittedJobs> {
  const submission = await planSubmission(options);
  const input = submissionScript(submission);
  if (spawnSync('sbatch', ['--version']).error) {
    throw new Error(
      'there is no sbatch here; submit from a login node of the cluster, or add --print to see the script',
    );
  }
  const { folder } = submission;
  const isNew = !existsSync(folder);
  const { status, stdout, stderr, error } = spawnSync('bash', { input, encoding: 'utf8' });
  if (status !== 0) {
    if (isNew) rmSync(folder, { recursive: true, force: true });
    const reason = stderr?.trim() || String(error);
    if (status === UNWRITTEN) throw new Error(`cannot write ${join(folder, SPEC_NAME)}: ${reason}`);
    throw new (BAD_REQUEST.test(reason) ? InputError : Error)(`Slurm did not take the jobs: ${reason}`);
  }
  if (stderr) options.onWarning?.(stderr.trim());
  const [array, merge] = stdout.trim().split(/\s+/).slice(-2);
  return { array, merge, folder };
}
