// What a newcomer may type that the parser of flags would answer with a wrong guess, or with none.
import { existsSync } from 'node:fs';
import type { Command, Option } from 'commander';
import { InputError } from '../errors.js';
import { misspeltParameter, parameterNamed } from '../vocabulary/parameters.js';

/** Flags that do not exist, with the one that does the job. */
const INSTEAD: readonly [guess: RegExp, flag: string][] = [
  [/^(?:in|input|file|book|csv|table|portfolio|data)$/, '--sets FILE'],
  [/^(?:greeks?|delta|theta|vega|rho)$/, '--with delta,convexity,theta,vega,rho'],
  [/^call$/, '--payoff call'],
  [/^put$/, '--payoff put'],
  [/^american$/, '--exercise american'],
  [/^european$/, '--exercise european'],
  [/^(?:buy|long)$/, '--side buyer'],
  [/^(?:sell|short)$/, '--side writer'],
  [/^(?:valuation|pricing|as-?of)(?:-?date)?$|^today$/, '--date YYYY-MM-DD'],
  [/^(?:format|json|parquet|xlsx|excel)$/, '--out FILE, whose ending chooses the format'],
  [/^gpu$/, '--backend gpu'],
  [/^cpu$/, '--backend cpu'],
  [/^overwrite$/, '--force'],
  [/^(?:tolerance|accuracy|precision)$/, '--tol'],
];

/** Throws if there is something better to say of an unknown flag than the name of the one that is spelt most like it. */
export function explainUnknown(command: Command, flag: string): void {
  const word = flag.replace(/^-+/, '').toLowerCase();
  const has = (other: string) => command.options.some(({ long }) => long === other.split(' ')[0]);
  const instead = INSTEAD.find(([guess, other]) => guess.test(word) && has(other))?.[1];
  if (instead) throw new InputError(`unknown option '${flag}'; give ${instead}`);
  const named = flag.startsWith('--') ? parameterNamed(word)?.name : undefined;
  const own = command.options.find((option) => named && parameterNamed(option.name())?.name === named);
  if (own) throw new InputError(`unknown option '${flag}'; did you mean ${own.long}?`);
  if (named) throw new InputError(`unknown option '${flag}': ${command.name()} takes no ${named}`);
  const meant = misspeltParameter(word);
  if (meant && has(`--${meant}`)) throw new InputError(`unknown option '${flag}'; did you mean --${meant}?`);
}

/** Throws if a parameter's flag has lost its value, or its list was typed with spaces. `rest` is what follows the flag. */
export function checkValues({ flags, long }: Option, [value = '', ...rest]: readonly string[]): void {
  if (!flags.endsWith('<values>')) return;
  if (value.startsWith('--')) throw new InputError(`${long} needs a value before ${value}`);
  const end = rest.findIndex(
    (word) => !/^-?\.?\d[\d.,%dwmy]*$|^(?:call|put|buyer|writer),?$/i.test(word) || existsSync(word),
  );
  const strays = end < 0 ? rest : rest.slice(0, end);
  if (strays.length === 0) return;
  const list = [value, ...strays].join(',').replace(/,+/g, ',');
  throw new InputError(`a list has commas and no spaces: write ${long} ${list}`);
}

/** Throws for a word that is no command, but says what the user wants. */
export function explainCommand(word = ''): void {
  if (/^(?:price|run|value|eval|solve|greeks)$/.test(word))
    throw new InputError(
      `unknown command '${word}'; sweep prices one set or many, as liqsweep sweep --strike 100 --spot 95`,
    );
  if (/^(?:fit|iv|impl(?:y|ied))/.test(word))
    throw new InputError(`unknown command '${word}'; did you mean calibrate?`);
}
