// The controls, in their groups.
import { type NumericParameter, PARAMETER_NAMES } from '../../model/parameters.js';
import { element } from '../../report/page/dom.js';
import { CHOICES } from '../state.js';
import { type Change, type Field, menuField, numberField, payoffField, textField } from './fields.js';
import { PRESETS } from './presets.js';

const LABELS: Record<NumericParameter, string> = {
  nu01: 'ν01, shocks a year',
  nu10: 'ν10, recovery rate',
  gamma: 'γ, risk aversion',
  quantity: 'quantity',
  strike: 'strike',
  maturity: 'maturity, in years',
  spot: 'spot',
  sigma: 'σ, volatility',
  mu: 'μ, drift',
  rate: 'interest rate',
  dividend: 'dividend yield',
};

function group(holder: HTMLElement, fields: readonly Field[]): Field {
  holder.append(...fields.map((field) => field.element));
  return {
    element: holder,
    show(view) {
      for (const field of fields) field.show(view);
    },
  };
}

export function presetButtons(change: Change): Field {
  const buttons = PRESETS.map(({ name, about, state }) =>
    element('button', { title: about, onclick: () => change(state) }, name),
  );
  return {
    element: element('p', { className: 'presets' }, element('span', {}, 'Start from'), ...buttons),
    show({ state }) {
      for (const [i, preset] of PRESETS.entries()) {
        buttons[i].ariaPressed = String(PARAMETER_NAMES.every((name) => state[name] === preset.state[name]));
      }
    },
  };
}

export function parameterPanel(change: Change): Field {
  const numbers = (...names: NumericParameter[]) => names.map((name) => numberField(name, LABELS[name], change));
  const titled = (title: string, ...fields: Field[]) =>
    group(element('fieldset', {}, element('legend', {}, title)), fields);
  return group(element('aside', { className: 'card panel', ariaLabel: 'Parameters' }), [
    titled('Liquidity', ...numbers('nu01', 'nu10')),
    titled('Investor', ...numbers('gamma', 'quantity'), menuField('side', 'side', ['buyer', 'writer'], change)),
    titled(
      'Contract',
      payoffField(change),
      menuField('exercise', 'exercise', ['european', 'american'], change),
      ...numbers('strike', 'maturity'),
    ),
    titled(
      'Market',
      ...numbers('spot', 'sigma', 'mu', 'rate', 'dividend'),
      textField('exdiv', 'cash dividends, as amount@years', change, () => '1.2@0.25+1.2@0.75'),
    ),
    titled('Solver', menuField('backend', 'backend', CHOICES.backend, change), textField('tol', 'tolerance', change)),
  ]);
}

export function surfaceControls(change: Change): Field {
  return group(element('div', { className: 'choices' }), [menuField('surface', 'Show', CHOICES.surface, change)]);
}

/** `rangeOf` gives the range that an axis has when its box is empty. */
export function mapControls(change: Change, rangeOf: (axis: 'x' | 'y') => string): Field {
  const axis = (key: 'x' | 'y', label: string) => [
    menuField(key, label, CHOICES[key], (changes) => change({ ...changes, [`${key}range`]: '' })),
    textField(`${key}range`, 'Range', change, () => rangeOf(key)),
  ];
  const value = menuField('value', 'Show', CHOICES.value, change);
  return group(element('div', { className: 'choices' }), [value, ...axis('x', 'Across'), ...axis('y', 'Up')]);
}
