import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';

const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#555555'];

/** An SVG of error against time a set, with a labelled line for each `name`. */
export function errorChart(points) {
  const line = { x: 'seconds', y: 'error', z: 'name' };
  const power = (value) => (Number.isInteger(Math.log10(value)) ? value.toExponential(0) : '');
  const svg = Plot.plot({
    document: parseHTML('<html></html>').document,
    ariaLabel: 'Error against time',
    width: 760,
    height: 440,
    marginTop: 36,
    marginLeft: 60,
    marginRight: 70,
    marginBottom: 50,
    grid: true,
    x: { type: 'log', label: 'seconds a set, on all cores', tickFormat: power, inset: 40 },
    y: { type: 'log', label: 'largest error, as a share of the strike', tickFormat: power, inset: 30 },
    color: { domain: [...new Set(points.map(({ name }) => name))], range: COLOURS },
    marks: [
      Plot.line(points, { ...line, stroke: 'name', marker: 'circle' }),
      Plot.text(points, Plot.selectLast({ ...line, text: 'name', fill: 'name', dy: 16, fontWeight: 'bold' })),
    ],
  });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  svg.setAttribute('style', 'font-size: 13px; background: white; color: #222');
  return `${svg.outerHTML}\n`;
}
