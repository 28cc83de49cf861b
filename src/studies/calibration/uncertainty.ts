import { type Optimum, solveRidged } from './least-squares.js';

export const FIT_PARAMETERS = ['sigma', 'gamma', 'nu01', 'nu10'] as const;
export type FitParameter = (typeof FIT_PARAMETERS)[number];

export interface Range {
  readonly name: FitParameter;
  readonly lower: number;
  readonly upper: number;
}

export interface Estimate extends Range {
  readonly value: number;
  readonly standardError: number;
  readonly onBound: boolean;
  /** False where the quotes leave the value in doubt by more than a factor of 1.5. */
  readonly identified: boolean;
}

export interface Uncertainty {
  readonly parameters: readonly Estimate[];
  /** Of the parameters' logarithms, in their order. */
  readonly correlations: readonly (readonly number[])[];
  readonly warnings: readonly string[];
}

/** A perfect fit proves little: no price is taken to be known better than this share of its spread. */
const LEAST_SCATTER = 0.01;
const LARGEST_DOUBT = Math.log(1.5);
/** Keeps the inverse finite: a direction that the quotes do not see gets a standard error of about this in ln. */
const UNSEEN = 100;
const POOR_FIT = 1;

const list = (names: readonly string[]) => new Intl.ListFormat('en-GB').format(names);

function warningsFor({ parameters, correlations }: Omit<Uncertainty, 'warnings'>, optimum: Optimum): string[] {
  const warnings: string[] = [];
  const tied = (i: number, j: number) => i !== j && !parameters[i].identified && Math.abs(correlations[i][j]) > 0.9;
  const tangled = parameters.filter((_, i) => parameters.some((_, j) => tied(i, j) || tied(j, i)));
  if (tangled.length > 0) {
    warnings.push(
      `${list(tangled.map(({ name }) => name))} cannot be told apart: these quotes do not identify them, and other values fit about as well; fix one, or add expiries`,
    );
  }
  for (const parameter of parameters) {
    const { name, value, lower, upper } = parameter;
    if (!parameter.identified && !tangled.includes(parameter)) {
      warnings.push(`${name} is not identified: these quotes leave it in doubt by more than a factor of 1.5`);
    }
    if (parameter.onBound) {
      const end = value / lower < upper / value ? 'lower' : 'upper';
      warnings.push(
        `${name} sits on its ${end} bound, ${Number(value.toPrecision(3))}, so it is no estimate; --bounds moves the bound`,
      );
    }
  }
  if (optimum.loss > POOR_FIT) {
    warnings.push(
      `the fit is poor: it misses by ${optimum.loss.toPrecision(3)} spreads. The model has almost no skew, so the parameters and their errors say little about liquidity`,
    );
  }
  if (!optimum.converged) warnings.push('the search was still improving when it stopped');
  return warnings;
}

/** Standard errors and correlations from the curvature at the optimum, which is in the parameters' logarithms. */
export function assess(ranges: readonly Range[], optimum: Optimum, residuals: number): Uncertainty {
  const freedom = Math.max(residuals - ranges.length, 1);
  const scatter = Math.max(optimum.loss * Math.sqrt(residuals / freedom), LEAST_SCATTER);
  const inverse = ranges.map((_, i) =>
    solveRidged(
      optimum.curvature,
      (scatter / UNSEEN) ** 2,
      ranges.map((_, j) => Number(i === j)),
    ),
  );
  const parameters = ranges.map((range, i): Estimate => {
    const value = Math.exp(optimum.point[i]);
    const doubt = scatter * Math.sqrt(inverse[i][i]);
    const onBound = Math.min(value / range.lower, range.upper / value) < 1.001;
    return { ...range, value, standardError: value * doubt, onBound, identified: doubt <= LARGEST_DOUBT };
  });
  const correlations = inverse.map((row, i) => row.map((value, j) => value / Math.sqrt(inverse[i][i] * inverse[j][j])));
  return { parameters, correlations, warnings: warningsFor({ parameters, correlations }, optimum) };
}
