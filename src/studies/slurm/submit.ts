import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { checkCount } from '../../engine/options.js';
import { InputError } from '../../errors.js';
import { checkDestination } from '../../io/write-result.js';
import { PARAMETER_NAMES } from '../../model/parameters.js';
import { checkReport } from '../../report/report.js';
import { SPEC_VERSION, type SpecOptions, solverSettings } from '../../sets/spec.js';
import { planSweep, type SweepPlan } from '../sweep/plan.js';
import { type SlurmOptions, sbatchOptions } from './options.js';
import { SPEC_NAME, type Submission, submissionScript } from './script.js';

const MAX_SHARDS = 10_000;
/** What sbatch says when the request is at fault, and not the cluster. */
const BAD_REQUEST = /invalid|unrecognized|ambiguous|not available|can ?not be satisfied|violates/i;

export interface SubmitOptions extends Omit<SpecOptions, 'time'> {
  /** The merged result: a .csv, .jsonl or .parquet file. The shards and logs go into the folder `${out}.shards`. */
  readonly out: string;
  /** The number of tasks in the array. */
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
  readonly array: string;
  readonly merge: string;
  readonly folder: string;
}

/** The spec with the flags laid over it, so that a later edit of the user's file cannot reach a queued task. */
function frozenSpec({ spec, sets, extras }: SweepPlan): string {
  const { setsDigest, ...written } = sets.written;
  const { decimal, encoding, verify } = spec;
  const table = spec.sets && { sets: resolve(spec.sets), decimal, encoding, description: `sets digest ${setsDigest}` };
  return JSON.stringify({ version: SPEC_VERSION, ...written, ...table, with: extras, verify, ...solverSettings(spec) });
}

/** Only a flag beats a column of a spec's table, so the parameters that were flags beside one stay flags. */
function overridesOf({ spec, sets }: SweepPlan): string[] {
  const flags = PARAMETER_NAMES.filter((name) => spec.origins.sets && spec[name] !== undefined && !spec.origins[name]);
  return flags.map((name) => `--${name}=${sets.written[name]}`);
}

function checkFolder({ folder, spec, force }: Submission): void {
  if (!existsSync(folder)) return;
  const earlier = join(folder, SPEC_NAME);
  if (!existsSync(earlier)) throw new InputError(`${folder} is in the way, and was not made by submit`);
  if (!force && readFileSync(earlier, 'utf8').trim() !== spec) {
    throw new InputError(`${folder} holds the shards of another spec; add --force to discard them`);
  }
}

async function planSubmission(options: SubmitOptions): Promise<Submission> {
  const { out, summary, report, plot, shards, maxRunning, force = false } = options;
  if (out === undefined) throw new InputError('submit needs --out, the file that the shards are merged into');
  const plan = await planSweep(options);
  checkCount('shards', shards, 1, Math.min(MAX_SHARDS, plan.sets.count));
  if (maxRunning !== undefined) checkCount('max-running', maxRunning, 1, MAX_SHARDS);
  const inputs = [plan.spec.spec, plan.spec.sets];
  checkDestination({ out, force, inputs }, summary, report, plot);
  checkReport({ page: report, plot, force }, inputs);
  const submission = {
    spec: frozenSpec(plan),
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
    ...sbatchOptions(options.slurm ?? {}),
  };
  checkFolder(submission);
  return submission;
}

/** Checks a sweep and gives the bash script that `submit` would run. It writes nothing and needs no Slurm. */
export async function submitScript(options: SubmitOptions): Promise<string> {
  return submissionScript(await planSubmission(options));
}

/** Checks a sweep, then submits it to Slurm as a job array and a merge that depends on it. It does not wait. */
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
    throw new (BAD_REQUEST.test(reason) ? InputError : Error)(`Slurm did not take the jobs: ${reason}`);
  }
  if (stderr) options.onWarning?.(stderr.trim());
  const [array, merge] = stdout.trim().split(/\s+/).slice(-2);
  return { array, merge, folder };
}
