// Checks of options that several studies take.
import { EXTRAS, type Extra, type Prices, type SolverOptions } from '../engine/types.js';
import { InputError } from '../errors.js';
import { suggestion } from '../io/suggest.js';
import type { Column } from '../io/table.js';
import type { SpecSets } from '../sets/axis-sets.js';

const OUTPUTS = ['p', 'q', ...EXTRAS] as const;

/** A result of the engine that a study can analyse. */
export type Output = (typeof OUTPUTS)[number];

/** Checks that every name is one of the `choices`, and drops repeats. */
export function chooseNames<Name extends string>(option: string, names: readonly string[], choices: readonly Name[]) {
  return [...new Set(names)].map((name) => {
    const chosen = choices.find((choice) => choice === name);
    if (!chosen) throw new InputError(`${option}: "${name}" is not known here; ${suggestion(name, choices)}`);
    return chosen;
  });
}

export function chooseOutputs(names: readonly string[]): Output[] {
  if (names.length === 0) throw new InputError('output needs at least one name, such as p');
  return chooseNames('output', names, OUTPUTS);
}

/** What to ask the engine for, in order to get these outputs. */
export function extrasAmong(outputs: readonly Output[]): Extra[] {
  return outputs.filter((output) => output !== 'p' && output !== 'q');
}

export function outputValues(prices: Prices, output: Output): Float64Array {
  return output === 'p' || output === 'q' ? prices[output] : (prices.extras[output] as Float64Array);
}

/** Names the columns of a table of sets that give no parameter. `carried` has their names in the result. */
export function warnOfCarried({ onWarning }: SolverOptions, { file }: SpecSets, carried: readonly Column[]): void {
  const names = (file?.carried ?? []).flatMap(({ name, isRead }, column) => {
    if (isRead) return [];
    return name === carried[column].name ? name : `${name} (as ${carried[column].name})`;
  });
  if (names.length > 0) onWarning?.(`columns that are not parameters are carried into the output: ${names.join(', ')}`);
}
