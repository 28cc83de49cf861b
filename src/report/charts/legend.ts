import { shorten } from '../labels.js';
import { BAND, DASHES, INK, type Key, type Legend, MUTED } from './colour.js';
import { type Draw, fitLabel, textWidth } from './elements.js';

export const KEY_HEIGHT = 19;
const BAR_WIDTH = 14;

const keyLabel = (text: string) => shorten(text, 28);

function barTicks(legend: Legend & { kind: 'bar' }): Map<number, string> {
  return new Map([...legend.scale.ticks(6)].map(([position, label]) => [position, keyLabel(label)]));
}

export function titledKeys({ title, keys }: Legend & { kind: 'keys' }): Key[] {
  return title ? [{ label: title, colour: INK, shape: 'title' }, ...keys] : [...keys];
}

export function legendWidth(legend: Legend): number {
  if (legend.kind === 'bar') return BAR_WIDTH + 34 + textWidth([...barTicks(legend).values()]);
  return 26 + textWidth([legend.title ?? '', ...legend.keys.map((key) => key.label)].map(keyLabel));
}

function swatch(draw: Draw, { colour, shape }: Key, y: number): Element {
  if (!shape) return draw('rect', { x: 4, y: y - 6, width: 12, height: 12, rx: 3, fill: colour });
  if (shape === 'band') return draw('rect', { y: y - 6, width: 18, height: 12, fill: colour, 'fill-opacity': BAND });
  if (shape === 'ring') return draw('circle', { cx: 9, cy: y, r: 6, fill: 'none', stroke: colour });
  return draw('path', {
    d: `M0,${y}h18`,
    stroke: colour,
    'stroke-width': 2,
    'stroke-dasharray': DASHES[shape as keyof typeof DASHES],
  });
}

function drawKey(draw: Draw, key: Key, y: number): Element[] {
  if (key.shape === 'title')
    return [draw('text', { x: 4, y: y + 4, fill: INK, 'font-weight': 600 }, keyLabel(key.label))];
  return [swatch(draw, key, y), draw('text', { x: 24, y: y + 4 }, keyLabel(key.label))];
}

/** Sets keys side by side, and starts a new line where `width` is used up. */
export function flowKeys(keys: readonly Key[], width: number): { key: Key; x: number; line: number }[] {
  let [x, line] = [0, 0];
  return keys.map((key) => {
    const room = (key.shape === 'title' ? 18 : 34) + 0.9 * textWidth([keyLabel(key.label)]);
    if (x > 0 && x + room > width) [x, line] = [0, line + 1];
    x += room;
    return { key, x: x - room, line };
  });
}

export function drawFlow(draw: Draw, flow: ReturnType<typeof flowKeys>): Element[] {
  return flow.map(({ key, x, line }) =>
    draw('g', { transform: `translate(${x},0)` }, ...drawKey(draw, key, line * KEY_HEIGHT)),
  );
}

function drawBar(draw: Draw, legend: Legend & { kind: 'bar' }, height: number): Element[] {
  const { scale, bands } = legend;
  const straight = scale.type === 'log' ? Math.log : (value: number) => value;
  const [low, high] = scale.domain.map(straight);
  // Each band reaches a pixel under the next, which leaves no seams.
  const parts = bands.map((fill, i) => {
    const y = Math.max(height * (1 - (i + 1) / bands.length) - 1, 0);
    return draw('rect', { y, width: BAR_WIDTH, height: height * (1 - i / bands.length) - y, fill });
  });
  for (const [position, label] of barTicks(legend)) {
    const y = (height * (high - straight(position))) / (high - low);
    parts.push(draw('path', { d: `M${BAR_WIDTH},${y.toFixed(1)}h4`, stroke: MUTED }));
    parts.push(draw('text', { x: BAR_WIDTH + 7, y: y + 4 }, label));
  }
  const transform = `translate(${legendWidth(legend) - 8},${height / 2}) rotate(-90)`;
  const title = fitLabel(scale.label, Math.floor(height / 5.5));
  return [...parts, draw('text', { transform, 'text-anchor': 'middle', fill: INK }, title)];
}

/** Plot's own legends need a canvas or HTML, which a standalone SVG cannot hold. */
export function drawLegend(draw: Draw, legend: Legend, height: number): Element[] {
  if (legend.kind === 'bar') return drawBar(draw, legend, height);
  return titledKeys(legend).flatMap((key, i) => drawKey(draw, key, 8 + i * KEY_HEIGHT));
}
