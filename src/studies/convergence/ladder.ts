// One set solved on ever finer meshes, and the table of differences that follows.
import { openEngine } from '../../backends/host.js';
import type { Prices, SchemeName, SolverOptions, Status } from '../../engine/types.js';
import { countStatuses, type RunSummary, summarize } from '../../io/summary.js';
import type { Column } from '../../io/table.js';
import type { ParameterSet } from '../../model/parameters.js';
import { extrasAmong, type Output, outputValues } from '../options.js';

export type MeshOptions = SolverOptions & { readonly cells: number; readonly steps: number };

export interface Rung {
  readonly mesh: MeshOptions;
  readonly prices: Prices;
  readonly run: RunSummary;
}

export interface ConvergenceRow {
  readonly scheme: SchemeName;
  readonly output: Output;
  readonly cells: number;
  readonly steps: number;
  /** Cells × steps, summed over both solves of an extrapolation. */
  readonly node_steps: number;
  readonly value: number;
  /** This value less the one before. */
  readonly difference: number;
  /** The difference before, over this one. */
  readonly ratio: number;
  /** The ratio's logarithm to base 2. */
  readonly order: number;
  readonly status: Status;
}

/** All but `status`, which comes last. */
export const LADDER_COLUMNS: readonly Column[] = [
  ...['scheme', 'output'].map((name): Column => ({ name, type: 'text' })),
  ...['cells', 'steps', 'node_steps'].map((name): Column => ({ name, type: 'integer' })),
  ...['value', 'difference', 'ratio', 'order'].map((name): Column => ({ name, type: 'value' })),
];

/** Solves the set on each mesh. The reference is verified only on request, since it would just repeat itself. */
export async function climb(set: ParameterSet, meshes: readonly MeshOptions[], outputs: readonly Output[]) {
  const rungs: Rung[] = [];
  for (const mesh of meshes) {
    const began = performance.now();
    // Differences reach far below the rounding error of f32.
    const engine = await openEngine({ ...mesh, backend: mesh.backend ?? 'reference' });
    try {
      const verify = mesh.verify !== undefined || engine.report().backend !== 'reference';
      const prices = await engine.price([set], { with: extrasAmong(outputs), verify });
      rungs.push({ mesh, prices, run: summarize(engine.report(), countStatuses(prices.status), began) });
    } finally {
      await engine.close();
    }
  }
  return rungs;
}

function workOf({ mesh: { cells, steps, richardson }, run: { scheme } }: Rung): number {
  const coarserSolve = scheme === 'bdf2' ? 1 / 4 : 1 / 2;
  return cells * steps * (richardson ? 1 + coarserSolve : 1);
}

export function ladderRows(rungs: readonly Rung[], output: Output): ConvergenceRow[] {
  const values = rungs.map(({ prices }) => outputValues(prices, output)[0]);
  const differences = values.map((value, level) => value - values[level - 1]);
  return rungs.map((rung, level) => {
    const ratio = differences[level - 1] / differences[level];
    return {
      scheme: rung.run.scheme,
      output,
      cells: rung.mesh.cells,
      steps: rung.mesh.steps,
      node_steps: workOf(rung),
      value: values[level],
      difference: differences[level],
      ratio,
      order: Math.log2(ratio),
      status: rung.prices.status[0],
    };
  });
}
