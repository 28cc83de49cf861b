import { type Command, Option } from 'commander';
import { SENSITIVITY_METHODS, type SensitivityOptions, sensitivity } from '../../studies/sensitivity/sensitivity.js';
import { addExamples, addOutputFlags, addParameterFlags, addSolverFlags, listFlag, numberFlag } from '../flags.js';
import { say, warn } from '../messages.js';
import { withProgress } from '../progress.js';
import { addReportFlags, type ReportFlags } from '../report-flags.js';
import { runStudy } from '../study.js';

export function define(command: Command): void {
  command.argument('[spec]', 'a YAML or JSON spec, whose keys the flags override');
  addParameterFlags(command);
  command
    .optionsGroup('The analysis:')
    .option('--output <names>', 'p, q or any column that sweep --with offers (default: p,q)', listFlag)
    .addOption(new Option('--method <name>', 'sobol indices by default, or screening').choices(SENSITIVITY_METHODS))
    .option('--samples <count>', 'base samples (default: 4096), or paths for morris (default: 256)', numberFlag)
    .option('--seed <number>', 'seed of the sample and of the bootstrap (default: 0)', numberFlag)
    .option('--second-order', 'add a row for each pair of parameters')
    .option(
      '--levels <count>',
      "an even number of levels of each distribution in morris's grid (default: 4)",
      numberFlag,
    );
  addOutputFlags(command);
  addReportFlags(command);
  addSolverFlags(command);
  command.addHelpText(
    'after',
    '\nA parameter varies if it is a distribution, lin:A:B, log:A:B or normal:MEAN:SD,\nor a list, whose values are equally likely.',
  );
  addExamples(
    command,
    'liqsweep sensitivity --sigma lin:0.1:0.6 --gamma log:0.01:10 --nu10 log:2:50 --output p,spread',
    'liqsweep sensitivity study.yaml --method morris --out screen.csv',
  );
  command.action((spec: string | undefined, flags: SensitivityOptions & ReportFlags) =>
    runStudy(flags, [spec], () =>
      withProgress((onProgress) => sensitivity({ ...flags, spec, onProgress, onWarning: warn, onNote: say })),
    ),
  );
}
