import { type Command, Option } from 'commander';
import { InputError } from '../../errors.js';
import { type ConvergeOptions, converge, REFINEMENTS } from '../../studies/convergence/converge.js';
import { type PaperOptions, paperTables } from '../../studies/convergence/paper.js';
import {
  addExamples,
  addOutputFlags,
  addParameterFlags,
  addSolverFlags,
  listFlag,
  numberFlag,
  redescribe,
} from '../flags.js';
import { warn } from '../messages.js';
import { addReportFlags, type ReportFlags } from '../report-flags.js';
import { runStudy } from '../study.js';

type Flags = ConvergeOptions & PaperOptions & ReportFlags & { readonly paper?: boolean };

/** The flags that leave the paper's example and meshes as they are. */
const WITH_PAPER = /^--(paper|table|backend|tol|verify|threads|workgroup|adapter|out|force|summary|report|plot)$/;

function act(flags: Flags, command: Command): Promise<void> {
  const given = command.options.filter((option) => option.attributeName() in flags);
  const stray = given.find(({ long = '' }) => !WITH_PAPER.test(long));
  if (flags.paper && stray)
    throw new InputError(`--paper fixes the set and the meshes, so it cannot take ${stray.long}`);
  if (flags.table && !flags.paper) throw new InputError('--table needs --paper');
  return runStudy(flags, [], () => (flags.paper ? paperTables : converge)({ ...flags, onWarning: warn }));
}

export function define(command: Command): void {
  command
    .optionsGroup('The table:')
    .option('--output <names>', 'p, q or any column that sweep --with offers (default: p,q)', listFlag)
    .option('--levels <count>', 'meshes, each twice as fine as the one before (default: 5)', numberFlag)
    .addOption(new Option('--refine <what>', 'what doubles; both by default').choices(REFINEMENTS))
    .option('--paper', "compute the paper's tables, beside the published values")
    .option('--table <numbers>', 'which of Tables 1 to 6 (default: all)', (text, earlier: number[] = []) => [
      ...earlier,
      ...listFlag(text).map(numberFlag),
    ]);
  addParameterFlags(command);
  addOutputFlags(command);
  addReportFlags(command);
  addSolverFlags(command);
  redescribe(command, '--backend', 'reference by default, since the others round to f32');
  command.addHelpText('after', '\nEach parameter takes one value. --cells and --steps give the coarsest mesh.');
  addExamples(
    command,
    'liqsweep converge --payoff digital-put --gamma 5 --richardson',
    'liqsweep converge --scheme linearised --refine time --cells 500 --steps 20',
    'liqsweep converge --paper --table 1,3',
  );
  command.action(act);
}
