import type { Command } from 'commander';
import { type BenchOptions, bench } from '../../studies/bench.js';
import { addExamples, addOutputFlags, addSolverFlags, numberFlag, type OutputFlags, redescribe } from '../flags.js';
import { warn } from '../messages.js';
import { runStudy } from '../study.js';

export function define(command: Command): void {
  command.option('--seconds <time>', 'about how long to time each backend (default: 1)', numberFlag);
  addOutputFlags(command);
  addSolverFlags(command);
  redescribe(command, '--backend', 'time this one alone (default: each backend found)');
  command.addHelpText('after', '\nThe error is the largest in p or q over 128 sets, as a share of the strike.');
  addExamples(command, 'liqsweep bench', 'liqsweep bench --backend gpu --workgroup 64 --seconds 5');
  command.action((flags: BenchOptions & OutputFlags) =>
    runStudy(flags, [], () => bench({ ...flags, onWarning: warn })),
  );
}
