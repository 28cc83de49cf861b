import type { Command } from 'commander';
import { EXTRAS } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { listEndings } from '../../io/formats/index.js';
import { SLURM_OPTIONS, type SlurmOptions, sbatchFlag } from '../../studies/slurm/options.js';
import { type SubmitOptions, submit, submitScript } from '../../studies/slurm/submit.js';
import {
  addExamples,
  addOutputFlags,
  addSetFlags,
  addSolverFlags,
  listFlag,
  numberFlag,
  redescribe,
} from '../flags.js';
import { counted, say, warn } from '../messages.js';
import { addReportFlags } from '../report-flags.js';

type Flags = Omit<SubmitOptions, 'time'> & SlurmOptions & { readonly print?: boolean; readonly times?: string };

const collect = (text: string, earlier: string[] = []) => [...earlier, text];

async function act(spec: string | undefined, { print, time, times, ...flags }: Flags): Promise<void> {
  if (/^(lin|log):|[,.]/i.test(String(time))) {
    throw new InputError(`--time is Slurm's time limit here, such as 2:00:00; for a surface, give --times ${time}`);
  }
  const options = {
    ...flags,
    spec,
    time: times,
    with: flags.with?.filter((name: string) => name !== 'none'),
    slurm: { ...flags, time },
    onWarning: warn,
    onNote: say,
  };
  if (print) return void process.stdout.write(await submitScript(options));
  const { array, merge, folder } = await submit(options);
  console.log(`${array} ${merge}`);
  say(`submitted array ${array} of ${counted(flags.shards, 'task')} and merge ${merge}; their logs go to ${folder}`);
}

export function define(command: Command): void {
  command
    .argument('[spec]', 'a YAML or JSON spec, whose keys the flags override')
    .optionsGroup('Slurm:')
    .requiredOption('--shards <count>', "tasks, in as many arrays as the cluster's MaxArraySize needs", numberFlag)
    .option('--max-running <count>', 'the most tasks that may run at once', numberFlag);
  for (const [name, help] of Object.entries(SLURM_OPTIONS)) command.option(`${sbatchFlag(name)} <value>`, help);
  command
    .option('--sbatch <option>', 'any other option of sbatch, as --sbatch=--nice=10; may be repeated', collect)
    .option('--merge-sbatch <option>', 'the same, for the merge alone', collect)
    .option('--print', 'print the bash script that submits the jobs, and submit nothing');
  addSetFlags(command);
  command
    .optionsGroup('Surfaces:')
    .option('--surface', 'run surface and not sweep, as --times and a .npy file also do')
    .option('--times <values>', "years from now: surface's --time (default: 11 from 0 to the shortest maturity)");
  addOutputFlags(command);
  redescribe(command, '--out', `the merged ${listEndings('.npy')} file; required`);
  redescribe(command, '--force', 'discard the shards of an earlier submission, and overwrite existing files');
  command.optionsGroup('Output:').option('--with <columns>', `extra columns: ${EXTRAS.join(', ')}`, listFlag);
  addReportFlags(command);
  addSolverFlags(command);
  redescribe(command, '--threads', 'threads of the cpu backend (default: the cores that Slurm gives the task)');
  addExamples(
    command,
    'liqsweep submit study.yaml --shards 16 --partition gpu --gpus 1 --time 2:00:00 --out study.parquet',
    'liqsweep submit study.yaml --surface --spot lin:1:3:101 --times lin:0:1:51 --shards 16 --out cube.npy',
    'liqsweep submit study.yaml --shards 16 --out study.parquet --print > submit.sh',
  );
  command.action(act);
}
