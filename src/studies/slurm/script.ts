// The shell script that submits a sweep: a job array with a task for each shard, then a merge that waits for them all.
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../errors.js';
import { packageFile } from '../../package.js';

export const SPEC_NAME = 'spec.json';

/** Paths are absolute. */
export interface Submission {
  /** The content of the spec file that the tasks read: one line of JSON. */
  readonly spec: string;
  /** Flags that the tasks lay over that spec. */
  readonly overrides: readonly string[];
  /** Holds that spec, the shards and the logs. */
  readonly folder: string;
  readonly out: string;
  readonly summary?: string;
  readonly report?: string;
  readonly plot?: string;
  readonly force: boolean;
  readonly shards: number;
  readonly maxRunning?: number;
  readonly threads?: number;
  /** Options of sbatch. */
  readonly arrayOptions: readonly string[];
  readonly mergeOptions: readonly string[];
}

/** Makes one word of any text. A line break is refused, since it could end a here-document. */
function quote(text: string): string {
  if (/\p{Cc}/u.test(text))
    throw new InputError(`${JSON.stringify(text)} has a control character, which a job cannot take`);
  return /^[\w%+,./:=@-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

const words = (texts: readonly string[]) => texts.map(quote).join(' ');

/** The jobs run this very installation, so the nodes must see it under the same path. */
function liqsweep(): string {
  return words([process.execPath, fileURLToPath(packageFile('dist/cli/main.js'))]);
}

function shardName({ shards, out }: Submission, index: string): string {
  return `shard-${index}-of-${shards}${extname(out)}`;
}

function arrayJob(job: Submission): string {
  const array = `--array=0-${job.shards - 1}${job.maxRunning ? `%${job.maxRunning}` : ''}`;
  return `submit_array() {
  sbatch --parsable --requeue --open-mode=append --output=shard-%a.log ${words([array, ...job.arrayOptions])} <<'JOB'
#!/bin/bash
# When Slurm stops the task, the shell waits for the sweep to save its checkpoint.
trap : TERM
task=$SLURM_ARRAY_TASK_ID
${liqsweep()} sweep ${words([SPEC_NAME, ...job.overrides])} --shard "$task/${job.shards}" --resume \\
  --threads ${job.threads ?? '"$SLURM_CPUS_ON_NODE"'} --out "${shardName(job, '$task')}"
status=$?
# 3 is a complete shard with flagged rows, which the merge reports.
exit $((status == 3 ? 0 : status))
JOB
}`;
}

/** Each flag that has a path, then --force if it applies. */
function outputs({ force }: Submission, paths: Record<string, string | undefined>): string {
  const flags = Object.entries(paths).flatMap(([name, path]) => (path ? [`--${name}`, path] : []));
  return words([...flags, ...(force ? ['--force'] : [])]);
}

/** A result with flagged rows is drawn too. */
function drawing(job: Submission): string {
  if (!(job.report ?? job.plot)) return '';
  return `
status=$?
if ((status == 0 || status == 3)); then
  ${liqsweep()} report ${quote(job.out)} ${outputs(job, { out: job.report, plot: job.plot })} || exit 1
fi
exit $status`;
}

function mergeJob(job: Submission): string {
  const shards = shardName(job, `{0..${job.shards - 1}}`);
  return `submit_merge() {
  sbatch --parsable --dependency="afterok:$1" --kill-on-invalid-dep=yes --output=merge.log ${words(job.mergeOptions)} <<'JOB'
#!/bin/bash
${liqsweep()} merge ${shards} ${outputs(job, { out: job.out, summary: job.summary })}${drawing(job)}
JOB
}`;
}

/** Run by bash on a login node, it prints the ids of the array and of the merge. */
export function submissionScript(job: Submission): string {
  return `#!/bin/bash
# Submits a liqsweep sweep to Slurm. Run it with bash. A second run ${job.force ? 'starts afresh' : 'finishes the shards that are not done'}.
set -euo pipefail

${arrayJob(job)}

${mergeJob(job)}

mkdir -p ${quote(job.folder)}
cd ${quote(job.folder)}
${job.force ? 'rm -f shard-*-of-*\n' : ''}cat >${SPEC_NAME} <<'SPEC'
${job.spec}
SPEC

# On a federation, an id is followed by a semicolon and the cluster's name.
array=$(submit_array | cut -d ';' -f 1)
merge=$(submit_merge "$array" | cut -d ';' -f 1) || { scancel "$array"; exit 1; }
echo "$array $merge"
`;
}
