// What to ask Slurm for.
import { InputError } from '../../errors.js';

/** Options of sbatch that are passed on under their own names. */
export const SLURM_OPTIONS = {
  partition: 'partition to run in',
  account: 'account to charge',
  qos: 'quality of service',
  time: 'time limit of each task, such as 2:00:00',
  mem: 'memory of each task, such as 2G',
  cpusPerTask: 'cores of each task',
  gpus: 'GPUs of each task, such as 1 or a100:1',
  gres: 'generic resources of each task, such as gpu:1',
  constraint: 'features that the nodes must have',
  jobName: 'name of the jobs (default: liqsweep)',
};

export interface SlurmOptions extends Readonly<Partial<Record<keyof typeof SLURM_OPTIONS, string | number>>> {
  /** Any other options of sbatch, each as `--name` or `--name=value`. */
  readonly sbatch?: readonly string[];
  /** Options for the merge alone, which override the others there. */
  readonly mergeSbatch?: readonly string[];
}

/** The script depends on its own choice of these. */
const RESERVED = /^--(array|chdir|wrap|wait|test-only|parsable|quiet|clusters)(=|$)/;
/** The merge needs one core and no GPU, and waits for the array alone. sbatch also takes the start of a name. */
const ARRAY_ONLY =
  /^--(gp[\w-]*|gr[\w-]*|tres[\w-]*|[\w-]+-per-g[pu]*|cpus-per[\w-]*|ntasks[\w-]*|nodes|mincpus|exclusive|dependency|hold|output|error)(=|$)/;

export function sbatchFlag(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function checkOption(option: string): void {
  if (!/^--[a-z][a-z-]*(=.+)?$/s.test(option)) {
    throw new InputError(`an option of sbatch must have the form --name or --name=value, not "${option}"`);
  }
  if (RESERVED.test(option)) throw new InputError(`${option} cannot be passed to sbatch, since submit controls it`);
}

export function sbatchOptions(slurm: SlurmOptions): { arrayOptions: string[]; mergeOptions: string[] } {
  const { sbatch = [], mergeSbatch = [], jobName = 'liqsweep' } = slurm;
  const named = (Object.keys(SLURM_OPTIONS) as (keyof typeof SLURM_OPTIONS)[]).flatMap((name) => {
    const value = name === 'jobName' ? jobName : slurm[name];
    return value === undefined ? [] : `${sbatchFlag(name)}=${value}`;
  });
  const arrayOptions = [...named, ...sbatch];
  for (const option of [...arrayOptions, ...mergeSbatch]) checkOption(option);
  if (mergeSbatch.some((option) => option.startsWith('--dependency'))) {
    throw new InputError('the merge cannot take --dependency, since it depends on the array');
  }
  return { arrayOptions, mergeOptions: [...arrayOptions.filter((option) => !ARRAY_ONLY.test(option)), ...mergeSbatch] };
}
