import { shorten } from '../labels.js';

export const SVG = 'http://www.w3.org/2000/svg';

/** Makes an SVG element. Strings among its children become text, never markup. */
export type Draw = (
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
) => Element;

export function drawingIn(document: Document): Draw {
  return (tag, attributes, ...children) => {
    const element = document.createElementNS(SVG, tag);
    for (const [name, value] of Object.entries(attributes)) {
      element.setAttribute(name, String(typeof value === 'number' ? Number(value.toFixed(2)) : value));
    }
    element.append(...children);
    return element;
  };
}

/** Room enough for the longest of the texts at the charts' 12 pixels. Nothing can be measured outside a browser. */
export function textWidth(texts: readonly string[]): number {
  return Math.ceil(7.2 * Math.max(0, ...texts.map((text) => text.length)));
}

/** A label that is too long loses its unit before it is cut. */
export function fitLabel(label: string, length: number): string {
  return shorten(label.length > length ? label.replace(/ \([^(]*\)(?=$|,)/, '') : label, length);
}
