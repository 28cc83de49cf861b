import { checkCount, checkSolverOptions } from '../../engine/options.js';
import type { SolverOptions } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { addSummaries, countStatuses } from '../../io/summary.js';
import { completeSet, type ParameterName, type ParameterSet } from '../../model/parameters.js';
import { resolveSpec } from '../../sets/resolve.js';
import { parseAxes } from '../../sets/source.js';
import { blaming, type SpecOptions, solverSettings } from '../../sets/spec.js';
import { chooseNames, chooseOutputs, type Output } from '../options.js';
import { Run } from '../run.js';
import type { Study } from '../study.js';
import { type ConvergenceRow, climb, LADDER_COLUMNS, ladderRows, type MeshOptions } from './ladder.js';

export const REFINEMENTS = ['both', 'space', 'time'] as const;

const MAX_LEVELS = 20;
/** The coarsest meshes. That of the paper's schemes is the first row of its Table 1. */
const FIRST_MESH = { bdf2: { cells: 32, steps: 16 }, paper: { cells: 75, steps: 30 } };

/** `cells` and `steps` are those of the coarsest mesh, and `backend` is `reference` by default. */
export interface ConvergeOptions extends Pick<SpecOptions, ParameterName>, SolverOptions {
  /** p and q by default. */
  readonly output?: readonly Output[];
  /** How many meshes. 5 by default. */
  readonly levels?: number;
  /** What doubles from one mesh to the next. `both` by default. */
  readonly refine?: (typeof REFINEMENTS)[number];
}

async function singleSet(options: ConvergeOptions): Promise<ParameterSet> {
  const values = [...parseAxes(await resolveSpec(options))].map(([name, axis]) => {
    if (axis.kind === 'points' && axis.count === 1) return [name, axis.at(0)];
    throw new InputError(`converge solves one set, so ${name} must be one value, not ${axis.written}`);
  });
  return completeSet(Object.fromEntries(values));
}

/**
 * Solves one set on meshes that double, and gives each output's value, difference, ratio and order on each.
 *
 * @example
 * const { rows } = await converge({ scheme: 'linearised', refine: 'time', cells: 500, steps: 10 });
 */
export async function converge(given: ConvergeOptions = {}): Promise<Study<ConvergenceRow>> {
  const { options, warnings } = new Run(given);
  const first = FIRST_MESH[(options.scheme ?? 'bdf2') === 'bdf2' ? 'bdf2' : 'paper'];
  const { levels = 5, cells = first.cells, steps = first.steps } = options;
  const [refine] = chooseNames('refine', [options.refine ?? 'both'], REFINEMENTS);
  const outputs = chooseOutputs(options.output ?? ['p', 'q']);
  const set = await singleSet(options);
  checkCount('levels', levels, 2, MAX_LEVELS);
  const meshes = Array.from(
    { length: levels },
    (_, level): MeshOptions => ({
      ...options,
      cells: refine === 'time' ? cells : cells * 2 ** level,
      steps: refine === 'space' ? steps : steps * 2 ** level,
    }),
  );
  checkSolverOptions(meshes[0]);
  blaming(`on the finest of ${levels} levels`, () => checkSolverOptions(meshes[levels - 1]));
  const rungs = await climb(set, meshes, outputs);
  const rows = outputs.flatMap((output) => ladderRows(rungs, output));
  const run = rungs.map((rung) => rung.run).reduce(addSummaries);
  return {
    kind: 'convergence',
    spec: { ...set, output: outputs, levels, refine, ...solverSettings({ ...meshes[0], ...run }) },
    axes: [],
    columns: [...LADDER_COLUMNS, { name: 'status', type: 'text' }],
    rows,
    run: { ...run, statuses: countStatuses(rows.map((row) => row.status)), warnings },
  };
}
