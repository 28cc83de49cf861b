import type { Command } from 'commander';
import { type BenchOptions, bench } from '../../studies/bench/bench.js';
import { WORKLOAD_NAMES } from '../../studies/bench/workloads.js';
import {
  addExamples,
  addOutputFlags,
  addSolverFlags,
  listFlag,
  numberFlag,
  type OutputFlags,
  redescribe,
} from '../flags.js';
import { warn } from '../messages.js';
import { runStudy } from '../study.js';

export function define(command: Command): void {
  command.option('--seconds <time>', 'about how long to time each workload on each backend (default: 1)', numberFlag);
  command.option(
    '--workloads <names>',
    `some of ${WORKLOAD_NAMES.join(', ')}; box always runs (default: all)`,
    listFlag,
  );
  addOutputFlags(command);
  addSolverFlags(command);
  redescribe(command, '--backend', 'time this one alone (default: each backend found)');
  command.addHelpText(
    'after',
    "\nEach workload's column gives its sets a second. The other columns are the box's, and its error is the largest\nin p or q over 128 sets, as a share of the strike.",
  );
  addExamples(command, 'liqsweep bench', 'liqsweep bench --backend gpu --workgroup 64 --seconds 5');
  command.action((flags: BenchOptions & OutputFlags) =>
    runStudy(flags, [], () => bench({ ...flags, onWarning: warn })),
  );
}
