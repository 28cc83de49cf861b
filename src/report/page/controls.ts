import type { Control } from '../views/picker.js';
import { element } from './dom.js';

type Choose = (key: string, id: string) => void;

interface Widget {
  readonly label: HTMLElement;
  select(position: number): void;
}

function menu({ key, label, options }: Control, choose: Choose): Widget {
  const entries = options.map((option) => element('option', { value: option.id }, option.label));
  const input = element('select', { name: key }, ...entries);
  input.onchange = () => choose(key, options[input.selectedIndex].id);
  return {
    label: element('label', {}, element('span', {}, label), input),
    select(position) {
      input.selectedIndex = position;
    },
  };
}

function slider({ key, label, options }: Control, choose: Choose): Widget {
  const input = element('input', { type: 'range', name: key, min: '0', max: String(options.length - 1) });
  const output = element('output', {});
  input.oninput = () => choose(key, options[input.valueAsNumber].id);
  return {
    label: element('label', {}, element('span', {}, label), input, output),
    select(position) {
      input.valueAsNumber = position;
      output.value = options[position].label;
    },
  };
}

/** A bar of controls, and the function that updates it. A control that is unchanged keeps its focus and its drag. */
export function controlBar(choose: Choose): [HTMLElement, (controls: readonly Control[]) => void] {
  const bar = element('div', { className: 'card controls' });
  let widgets = new Map<string, Widget>();
  const update = (controls: readonly Control[]) => {
    const before = widgets;
    widgets = new Map();
    for (const control of controls.filter(({ options }) => options.length > 1)) {
      const identity = JSON.stringify([control.key, control.options]);
      const widget = before.get(identity) ?? (control.form === 'menu' ? menu : slider)(control, choose);
      widget.select(control.selected);
      widgets.set(identity, widget);
    }
    for (const [identity, { label }] of before) if (!widgets.has(identity)) label.remove();
    for (const [i, { label }] of [...widgets.values()].entries()) {
      if (bar.children[i] !== label) bar.insertBefore(label, bar.children[i] ?? null);
    }
    bar.hidden = widgets.size === 0;
  };
  return [bar, update];
}
