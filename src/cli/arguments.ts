// Flags as people type them: under the parameters' usual names, and sometimes twice.
import type { Command } from 'commander';
import { withUnit } from '../sets/axis.js';
import { parameterNamed } from '../vocabulary/parameters.js';
import { say, warn } from './messages.js';
import { checkValues, explainUnknown } from './mistakes.js';

/** Puts `--sigma` for `--vol`, and so on, where the command has the one and not the other. */
export function withUsualFlags(command: Command, args: readonly string[]): string[] {
  const optionOf = (flag: string) => command.options.find(({ long, short }) => flag === long || flag === short);
  const usual = [...args];
  const renamed: string[] = [];
  for (let i = 0; i < usual.length && usual[i] !== '--'; i++) {
    const [, flag, attached] = /^(-[^=]+)(?:=(.*))?$/s.exec(usual[i]) ?? [];
    if (!flag) continue;
    if (flag === '-h' || flag === '--help') return usual;
    // With one dash, only the symbols of the textbooks are taken for parameters: -q and -s are other things elsewhere.
    const mayBeAlias = !optionOf(flag) && /^--|^-[SKTr]$/.test(flag);
    const alias = mayBeAlias ? parameterNamed(flag.replace(/^-+/, '')) : undefined;
    const option = optionOf(alias ? `--${alias.name}` : flag);
    if (!option) explainUnknown(command, flag);
    else checkValues(option, [...(attached === undefined ? [] : [attached]), ...usual.slice(i + 1)]);
    if (alias && option) {
      renamed.push(`${flag} as ${option.long}`);
      usual.splice(i, 1, `--${alias.name}`, ...(attached === undefined ? [] : [attached]));
      if (++i < usual.length) usual[i] = `${withUnit(usual[i], alias.unit)}`;
    } else if (option?.required && attached === undefined) i++;
  }
  if (renamed.length > 0) say(`read ${renamed.join(', ')}`);
  return usual;
}

/** Flags that gather their values may be repeated. Of any other, the last counts, and that draws a warning. */
export function warnOfRepeats(command: Command): void {
  for (const option of command.options.filter(({ required }) => required)) {
    const typed: string[] = [];
    command.on(`option:${option.name()}`, (text: string) => {
      const gathers = typeof command.getOptionValue(option.attributeName()) === 'object' && option.long !== '--shard';
      if (typed.push(text) === 1 || gathers) return;
      const remedy = option.flags.endsWith('<values>') ? `; for both, write ${option.long} ${typed.join(',')}` : '';
      warn(`${option.long} is given twice, so ${text} replaces ${typed.at(-2)}${remedy}`);
    });
  }
}
