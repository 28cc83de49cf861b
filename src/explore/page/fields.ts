// The controls. Each shows one key of the state, and has room beside it for a message.
import type { NumericParameter } from '../../model/parameters.js';
import { isLegKind } from '../../model/payoff.js';
import { shorten, titleOf } from '../../report/labels.js';
import { element } from '../../report/page/dom.js';
import { PARAMETER_MEANINGS } from '../../sets/spec.js';
import { readAmount } from '../../vocabulary/parameters.js';
import { rounded, widened } from '../ranges.js';
import type { Key, Range, State } from '../state.js';

const LOG_STEPS = 200;

/** `slid` is set where the pointer made the change, so the sliders must keep their ranges. */
export type Change = (changes: Partial<State>, slid?: boolean) => void;

export interface View {
  readonly state: State;
  readonly faults: ReadonlyMap<Key, string>;
  readonly ranges: Readonly<Record<NumericParameter, Range>>;
}

export interface Field {
  readonly element: HTMLElement;
  show(view: View): void;
}

type Input = HTMLInputElement | HTMLSelectElement;

function field(key: Key, label: string, input: Input, more: HTMLElement[] = [], show?: Field['show']): Field {
  const message = element('p', { className: 'fault', id: `${key}-fault`, role: 'alert' });
  Object.assign(input, { id: `${key}-input`, name: key });
  input.setAttribute('aria-describedby', message.id);
  const title = (PARAMETER_MEANINGS as Partial<Record<Key, string>>)[key] ?? '';
  const name = element('label', { htmlFor: input.id, title }, label);
  return {
    element: element('div', { className: 'field' }, name, input, ...more, message),
    show(view) {
      show?.(view);
      if (input.value !== view.state[key]) input.value = view.state[key];
      const fault = shorten(view.faults.get(key) ?? '', 240);
      if (message.textContent !== fault) message.textContent = fault;
      input.ariaInvalid = String(fault !== '');
    },
  };
}

function box(key: Key, change: Change): HTMLInputElement {
  const input = element('input', { type: 'text', autocomplete: 'off', spellcheck: false, autocapitalize: 'off' });
  input.oninput = () => change({ [key]: input.value });
  return input;
}

export function textField(key: Key, label: string, change: Change, hint?: (view: View) => string): Field {
  const input = box(key, change);
  input.className = 'long';
  return field(key, label, input, [], (view) => {
    input.placeholder = hint?.(view) ?? '';
  });
}

/** A menu. A word that is not among its own is shown as it came, beside the message that refuses it. */
export function menuField(key: Key, label: string, words: readonly string[], change: Change): Field {
  const stray = element('option', { hidden: true });
  const menu = element('select', {}, ...words.map((value) => element('option', { value }, titleOf(value))), stray);
  menu.onchange = () => change({ [key]: menu.value });
  return field(key, label, menu, [], ({ state }) => {
    Object.assign(stray, { value: state[key], textContent: shorten(state[key], 20) });
  });
}

/** A box, and a slider whose range stretches to hold what is typed. */
export function numberField(name: NumericParameter, label: string, change: Change): Field {
  const slider = element('input', { type: 'range', name: `${name}-slider`, ariaLabel: label });
  let range: Range | undefined;
  let base: Range | undefined;
  let slidTo = '';
  slider.oninput = () => {
    const value = range?.log ? rounded(10 ** slider.valueAsNumber) : rounded(slider.valueAsNumber, 12);
    slidTo = String(name === 'quantity' ? Math.ceil(value) : value);
    change({ [name]: slidTo }, true);
  };
  return field(name, label, box(name, change), [slider], ({ state, faults, ranges }) => {
    slider.setAttribute('aria-valuetext', state[name]);
    if (faults.has(name) || (state[name] === slidTo && base === ranges[name])) return;
    [base, slidTo] = [ranges[name], ''];
    range = widened(base, readAmount(name, state[name]));
    const position = range.log ? (value: number) => Math.log10(value || (range as Range).low) : Number;
    const [low, high] = [range.low, range.high].map(position);
    const step = range.log ? (high - low) / LOG_STEPS : 10 ** Math.round(Math.log10((high - low) / 150));
    const min = range.log ? low : rounded(Math.ceil(low / step - 1e-9) * step, 12);
    Object.assign(slider, { min, max: high, step, value: position(readAmount(name, state[name])) });
  });
}

/** A menu of the single contracts, and a box that also takes legs. */
export function payoffField(change: Change): Field {
  const kinds = ['call', 'put', 'digital-call', 'digital-put', 'legs'];
  const menu = element('select', { ariaLabel: 'kind of payoff' }, ...kinds.map((kind) => element('option', {}, kind)));
  const input = box('payoff', change);
  input.className = 'long';
  let strike = 1;
  menu.onchange = () => {
    const [low, high] = [0.9, 1.1].map((share) => rounded(share * strike, 6));
    change({ payoff: menu.value === 'legs' ? `call@${low}-2*call@${strike}+call@${high}` : menu.value });
  };
  const made = field('payoff', 'payoff', input, [], ({ state }) => {
    strike = readAmount('strike', state.strike) || 1;
    menu.value = isLegKind(state.payoff) ? state.payoff : 'legs';
    input.hidden = isLegKind(state.payoff) && document.activeElement !== input;
  });
  input.before(menu);
  return made;
}
