import { type Cell, levelsOf, type Row } from '../data.js';
import { distinctFormat, titleOf } from '../labels.js';

export interface Control {
  readonly key: string;
  readonly label: string;
  readonly form: 'menu' | 'slider';
  readonly options: readonly { readonly id: string; readonly label: string }[];
  readonly selected: number;
}

/** A view asks for each choice as it needs it; the questions asked are the page's controls. */
export class Picker {
  readonly controls: Control[] = [];

  /** `choices` holds an option's id for each control's key. One that is not on offer gives way to the default. */
  constructor(private readonly choices: ReadonlyMap<string, string>) {}

  /** The position of the chosen option. */
  choose(control: Omit<Control, 'selected'>, fallback = 0): number {
    const chosen = control.options.findIndex(({ id }) => id === this.choices.get(control.key));
    const selected = chosen < 0 ? fallback : chosen;
    this.controls.push({ ...control, selected });
    return selected;
  }

  /** One of the columns, by default the first. */
  column<T extends { readonly name: string }>(key: string, label: string, columns: readonly T[]): T {
    const options = columns.map(({ name }) => ({ id: name, label: titleOf(name) }));
    return columns[this.choose({ key, label, form: 'menu', options })];
  }

  /** One of the outputs that a study analysed, or by default all of them. */
  outputs(rows: readonly Row[]): Cell[] {
    const outputs = levelsOf(rows.map((row) => row.output));
    const ids = (outputs.length > 1 ? ['all', ...outputs] : outputs).map(String);
    const options = ids.map((id) => ({ id, label: titleOf(id) }));
    const chosen = this.choose({ key: 'value', label: 'Output', form: 'menu', options });
    return chosen === 0 ? outputs : [outputs[chosen - 1]];
  }

  /** One of a column's values. */
  level(name: string, levels: readonly Cell[], fallback = 0, format = distinctFormat(levels, 4)): Cell {
    const options = levels.map((level) => ({ id: String(level), label: format(level) }));
    const form = levels.length > 2 && typeof levels[0] === 'number' ? 'slider' : 'menu';
    return levels[this.choose({ key: `at ${name}`, label: titleOf(name), form, options }, fallback)];
  }
}
