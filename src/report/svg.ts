import { parseHTML } from 'linkedom';
import { InputError } from '../errors.js';
import { suggestion } from '../io/suggest.js';
import { standaloneSvg } from './charts/draw.js';
import type { ReportData } from './data.js';
import { chartsOf } from './views/index.js';
import { Picker } from './views/picker.js';
import { withSpread } from './views/spread.js';

/** The main chart, with the page's controls set as `choices` says. A choice that is not on offer is refused. */
export function renderSvg(data: ReportData, choices: ReadonlyMap<string, string>): string {
  const pick = new Picker(choices);
  const charts = chartsOf(withSpread(data), pick);
  // An overview shows every axis, so a choice of axes asks for the chart after it.
  const main = charts.find(({ form }) => form !== 'panels' || !(choices.has('x') || choices.has('y')));
  for (const [key, id] of choices) {
    const offered = pick.controls.find((control) => control.key === key)?.options.map((option) => option.id);
    if (!offered) throw new InputError(`the main chart of ${data.name} has no choice of --${key}`);
    if (!offered.includes(id)) throw new InputError(`--${key} cannot be "${id}" here; ${suggestion(id, offered)}`);
  }
  if (!main) throw new InputError(`${data.name} has no values to draw`);
  return standaloneSvg(main, parseHTML('<!doctype html><html></html>').document);
}
