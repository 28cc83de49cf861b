import { type Command, Option } from 'commander';
import { type ExploreOptions, explore } from '../../explore/explore.js';
import { CHOICES } from '../../explore/state.js';
import { addExamples, addParameterFlags, numberFlag, pathFlag } from '../flags.js';
import { say, warn } from '../messages.js';

export function define(command: Command): void {
  command.argument('[spec]', 'a YAML or JSON spec, whose keys the flags override');
  addParameterFlags(command);
  command
    .option('-o, --out <file>', 'the .html page to write', pathFlag, 'live.html')
    .option('--force', 'overwrite an existing file')
    .addOption(
      new Option('--backend <name>', 'auto, the default, takes a hardware GPU, else cpu').choices(CHOICES.backend),
    )
    .option('--date <date>', 'the valuation date, from which an expiry date is counted')
    .option('--tol <share>', "error allowed in p and q, as a share of the payoff's scale (default: 1e-5)", numberFlag)
    .action(async (spec: string | undefined, flags: ExploreOptions) => {
      await explore({ ...flags, spec, onWarning: warn, onNote: say });
      say(`wrote ${flags.out}; open it in a browser`);
    });
  addExamples(
    command,
    'liqsweep explore --out live.html',
    'liqsweep explore --payoff put --strike 100 --sigma lin:0.1:0.6 --gamma log:0.001:1 --out put.html',
  );
}
