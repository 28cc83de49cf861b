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
  /** False where the quotes leave the value in doubt by more than 20%. */
  readonly identified: boolean;
}

export interface Uncertainty {
  readonly parameters: readonly Estimate[];
  /** Of the parameters' logarithms, in their order. */
  readonly correlations: readonly (readonly number[])[];
  readonly warnings: readonly string[];
}

/** A perfect fit proves little. A parameter is identified only if it would survive noise of this share of a spread. */
const TRIAL_SCATTER = 0.05;
const LARGEST_DOUBT = 0.2;
/** The solver's own noise, in spreads. */
const LEAST_SCATTER = 0.002;
/** Keeps the inverse finite: a direction that the quotes do not see gets a standard error of about this in ln. */
const UNSEEN = 100;
const POOR_FIT = 1;

/** Names the parameters in doubt, with any that they trade off against. */
function identityWarning({ parameters, correlations }: Omit<Uncertainty, 'warnings'>): string[] {
  const isTied = (i: number) =>
    parameters.some(({ identified }, j) => !identified && Math.abs(correlations[i][j]) > 0.9);
  const names = parameters.filter((_, i) => isTied(i)).map(({ name }) => name);
  if (names.length < 2)
    return names.map((name) => `${name} is not identified: values 20% away fit these quotes about as well`);
  const all = `${names.slice(0, -1).join(', ')} and ${names.at(-1)}`;
  return [
    `${all} cannot be told apart: they are not identified, since other values fit these quotes about as well; fix one, or add expiries`,
  ];
}

function warningsFor(found: Omit<Uncertainty, 'warnings'>, optimum: Optimum): string[] {
  const warnings = identityWarning(found);
  for (const { name, value, lower, upper } of found.parameters.filter(({ onBound }) => onBound)) {
    const end = value / lower < upper / value ? 'lower' : 'upper';
    warnings.push(
      `${name} sits on its ${end} bound, ${Number(value.toPrecision(3))}, so it is no estimate; --bounds moves the bound`,
    );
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
    const gain = Math.sqrt(inverse[i][i]);
    const identified = gain * Math.max(scatter, TRIAL_SCATTER) <= LARGEST_DOUBT;
    const onBound = Math.min(value / range.lower, range.upper / value) < 1.001;
    return { ...range, value, standardError: value * gain * scatter, onBound, identified };
  });
  const correlations = inverse.map((row, i) => row.map((value, j) => value / Math.sqrt(inverse[i][i] * inverse[j][j])));
  return { parameters, correlations, warnings: warningsFor({ parameters, correlations }, optimum) };
}
