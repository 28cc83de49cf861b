import { checkCount, checkSolverOptions } from '../../engine/options.js';
import { InputError } from '../../errors.js';
import { countStatuses } from '../../io/summary.js';
import type { Column } from '../../io/table.js';
import { checkAxes } from '../../sets/conflicts.js';
import { resolveSpec } from '../../sets/resolve.js';
import { parseAxes } from '../../sets/source.js';
import { blaming, type Resolved, type SpecOptions, solverSettings } from '../../sets/spec.js';
import { chooseNames, chooseOutputs } from '../options.js';
import { Run } from '../run.js';
import type { Study } from '../study.js';
import { evaluate } from './evaluate.js';
import { designSets, type Factor, factorsOf } from './factors.js';
import type { Method } from './method.js';
import { morrisMethod } from './morris.js';
import { rowsOf, type SensitivityRow } from './rows.js';
import { saltelliMethod } from './saltelli.js';

export const SENSITIVITY_METHODS = ['sobol', 'morris'] as const;

const MAX_SAMPLES = 2 ** 22;
/** Every output of every set is held in memory. */
const MAX_VALUES = 1e8;

export interface SensitivityOptions extends Omit<SpecOptions, 'sets' | 'paired' | 'sampler' | 'with' | 'time'> {
  /** `sobol` by default. */
  readonly method?: (typeof SENSITIVITY_METHODS)[number];
  /** For `sobol`: adds a row for each pair of parameters. */
  readonly secondOrder?: boolean;
  /** For `morris`: the even number of levels of a distribution. 4 by default. A list has one for each value. */
  readonly levels?: number;
  readonly onProgress?: (done: number, total: number) => void;
}

type ResolvedOptions = Resolved<SensitivityOptions & SpecOptions>;

/** The method, and the settings that decide it, with the defaults filled in. */
function chooseMethod(spec: ResolvedOptions, factors: readonly Factor[]) {
  const [name] = chooseNames('method', [spec.method ?? 'sobol'], SENSITIVITY_METHODS);
  const { samples = name === 'sobol' ? 4096 : 256, seed = 0, secondOrder = false, levels = 4 } = spec;
  blaming(spec.origins.samples, () => checkCount('samples', samples, 2, MAX_SAMPLES));
  const settings = { method: name, samples, seed };
  if (name === 'sobol') {
    if (spec.levels !== undefined) throw new InputError('levels is for --method morris');
    return {
      method: saltelliMethod(factors.length, samples, seed, secondOrder),
      settings: { ...settings, secondOrder },
    };
  }
  if (secondOrder) throw new InputError('second-order indices are for --method sobol');
  checkCount('levels', levels, 2, 1000);
  if (levels % 2 === 1) throw new InputError(`levels must be even, not ${levels}`);
  const grid = factors.map(({ count = levels }) => count);
  return { method: morrisMethod(grid, samples, seed), settings: { ...settings, levels } };
}

function checkIndependent(spec: ResolvedOptions): void {
  for (const key of ['sets', 'paired'] as const) {
    blaming(spec.origins[key], () => {
      if (spec[key]) throw new InputError(`sensitivity varies each parameter on its own, so it cannot take ${key}`);
    });
  }
  if (spec.sampler) spec.onWarning?.('sampler is for sweep; sensitivity has designs of its own');
}

function columnsOf(method: Method): Column[] {
  return [
    { name: 'output', type: 'text' },
    { name: 'parameter', type: 'text' },
    ...method.columns.map((name): Column => ({ name, type: 'value' })),
    { name: 'samples', type: 'integer' },
    { name: 'failed', type: 'integer' },
    { name: 'enough_samples', type: 'text' },
    { name: 'status', type: 'text' },
  ];
}

/**
 * Measures how much each parameter that is a distribution or a list moves each output: p and q by default.
 *
 * @example
 * const { rows } = await sensitivity({ sigma: 'lin:0.1:0.6', gamma: 'log:0.01:10', output: ['spread'] });
 */
export async function sensitivity(options: SensitivityOptions): Promise<Study<SensitivityRow>> {
  const run = new Run(options);
  const spec = await resolveSpec(run.options);
  checkSolverOptions(spec);
  checkIndependent(spec);
  const outputs = blaming(spec.origins.output, () => chooseOutputs(spec.output ?? ['p', 'q']));
  const axes = parseAxes(spec);
  checkAxes(axes);
  const factors = factorsOf(axes);
  const names = factors.map(({ name }) => name);
  const { method, settings } = chooseMethod(spec, factors);
  const sets = designSets(axes, factors, method, settings.samples);
  if (sets.count * outputs.length > MAX_VALUES) {
    const size = `${sets.count} sets with ${outputs.length} outputs each`;
    throw new InputError(`${size} pass the limit of ${MAX_VALUES.toExponential()} values; lower samples`);
  }
  return run.withEngine(spec, async (engine) => {
    const evaluation = await evaluate(engine, sets, outputs, spec);
    const rows: SensitivityRow[] = [];
    for (const output of outputs)
      rows.push(...(await rowsOf(output, evaluation, method, names, run.warn, spec.signal)));
    const { backend, scheme, tol } = engine.report();
    const written = Object.fromEntries([...axes].map(([name, axis]) => [name, axis.written]));
    return {
      kind: 'sensitivity',
      spec: { ...written, ...settings, output: outputs, ...solverSettings({ ...spec, backend, scheme, tol }) },
      axes: [],
      details: { setStatuses: evaluation.statuses },
      columns: columnsOf(method),
      rows,
      run: run.summary(engine.report(), countStatuses(rows.map((row) => row.status))),
    };
  });
}
