// The shell script that submits a run: job arrays with a task for each shard, then a merge that waits for them all.
import { fileURLToPath } from 'node:url';
import { InputError } from '../../errors.js';
import { packageFile } from '../../package.js';

export const SPEC_NAME = 'spec.json';
export const SPEC_DRAFT = `${SPEC_NAME}.partial.new`;
/** The script's exit code when it cannot write the spec. */
export const UNWRITTEN = 74;

/** Paths are absolute. */
export interface Submission {
  readonly command: 'sweep' | 'surface';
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
  /** Of the shards' files. */
  readonly ending: string;
  readonly maxRunning?: number;
  readonly threads?: number;
  readonly adapter?: string;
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

function shardName({ shards, ending }: Submission, index: string): string {
  return `shard-${index}-of-${shards}${ending}`;
}

/** An array's indexes start from 0, so each task adds the number of the array's first shard. */
function arrayJob(job: Submission): string {
  const throttle = job.maxRunning ? `%${job.maxRunning}` : '';
  const adapter = job.adapter === undefined ? '' : ` --adapter ${quote(job.adapter)}`;
  return `# Takes the first shard, the number of tasks, and any further options of sbatch.
submit_array() {
  local first=$1 tasks=$2 log=shard-%a.log
  shift 2
  ((first == 0)) || log=shard-$first+%a.log
  { printf '#!/bin/bash\\nfirst=%d\\n' "$first"; cat; } <<'JOB' |
# When Slurm stops the task, the shell waits for the run to save its checkpoint.
trap : TERM
task=$((first + SLURM_ARRAY_TASK_ID))
${liqsweep()} ${job.command} ${words([SPEC_NAME, ...job.overrides])} --shard "$task/${job.shards}" --resume \\
  --threads ${job.threads ?? '"$SLURM_CPUS_ON_NODE"'}${adapter} --out "${shardName(job, '$task')}"
status=$?
# 3 is a complete shard with flagged rows, which the merge reports.
exit $((status == 3 ? 0 : status))
JOB
    sbatch --parsable --requeue --open-mode=append --output="$log" --array="0-$((tasks - 1))${throttle}" ${words(job.arrayOptions)} "$@"
}`;
}

/** Submits as many arrays as the cluster's limits need. Each is throttled by itself, so throttled ones take turns. */
function arrayLoop({ shards, maxRunning }: Submission): string {
  return `size=${shards}
for limit in $(scontrol show config 2>/dev/null | grep -oE '(MaxArraySize *= *|max_array_tasks=)[0-9]+' | grep -oE '[0-9]+$'); do
  ((limit >= size)) || size=$limit
done
((size > 0)) || { echo 'job arrays are not available here, since MaxArraySize is 0' >&2; exit 1; }

# On a federation, an id is followed by a semicolon and the cluster's name.
arrays=
give_up() { [[ -z $arrays ]] || scancel \${arrays//,/ }; exit 1; }
for ((first = 0; first < ${shards}; first += size)); do
  tasks=$((${shards} - first < size ? ${shards} - first : size))
  array=$(submit_array "$first" "$tasks"${maxRunning ? ` \${arrays:+--dependency=afterany:$array}` : ''} | cut -d ';' -f 1) || give_up
  arrays+=\${arrays:+,}$array
done`;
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
  # These would ask for a GPU as the options do.
  unset \${!SBATCH_GPU@} \${!SBATCH_GRES@} \${!SBATCH_TRES@} SBATCH_CPUS_PER_GPU SBATCH_MEM_PER_GPU
  sbatch --parsable --dependency="afterok:$1" --kill-on-invalid-dep=yes --output=merge.log ${words(job.mergeOptions)} <<'JOB'
#!/bin/bash
${liqsweep()} merge ${shards} ${outputs(job, { out: job.out, summary: job.summary })}${drawing(job)}
JOB
}`;
}

/** Run by bash on a login node, it prints the ids of the arrays, with commas between them, and of the merge. */
export function submissionScript(job: Submission): string {
  return `#!/bin/bash
# Submits a liqsweep ${job.command} to Slurm. Run it with bash. A second run ${job.force ? 'starts afresh' : 'finishes the shards that are not done'}.
set -euo pipefail
trap '' XFSZ

${arrayJob(job)}

${mergeJob(job)}

mkdir -p ${quote(job.folder)} || exit ${UNWRITTEN}
cd ${quote(job.folder)}
# Queued tasks may read the spec at any time, so it is replaced whole.
cat >${SPEC_DRAFT} <<'SPEC' || { rm -f ${SPEC_DRAFT}; exit ${UNWRITTEN}; }
${job.spec}
SPEC
${job.force ? 'rm -f shard-*-of-*\n' : ''}mv -f ${SPEC_DRAFT} ${SPEC_NAME}

${arrayLoop(job)}
merge=$(submit_merge "\${arrays//,/:}" | cut -d ';' -f 1) || give_up
echo "$arrays $merge"
`;
}
