// Where the parts of a chart go.
import { shorten } from '../labels.js';
import type { Chart } from './chart.js';
import { textWidth } from './elements.js';
import { flowKeys, KEY_HEIGHT, legendWidth, titledKeys } from './legend.js';

export const PADDING = 14;
export const LINE = 17;
/** A narrower chart has its keys below it. */
const KEYS_BESIDE = 700;

/** Breaks a text into at most four lines. */
function wrap(text: string, length: number, breaks: RegExp): string[] {
  const lines: string[] = [];
  for (const part of text ? text.split(breaks) : []) {
    const last = lines.length - 1;
    if (last >= 3 || (last >= 0 && lines[last].length + part.length < length)) lines[last] += ` ${part}`;
    else lines.push(part);
  }
  return lines.map((line) => shorten(line, length));
}

/** Ticks along the bottom, as many as have room for their labels. */
function bottomTicks({ x }: Chart, width: number): Map<number, string> {
  for (let count = Math.max(Math.round(width / 80), 3); ; count--) {
    const ticks = x.ticks(count);
    const room = width / ticks.size - 10;
    if (count === 1 || textWidth([...ticks.values()].map((label) => shorten(label, 14))) <= room) {
      return new Map([...ticks].map(([position, label]) => [position, shorten(label, Math.max(room / 7, 6))]));
    }
  }
}

/** The legend beside the chart, if one stays there, and the keys below it. */
function legendsOf({ legend, keys = [] }: Chart, width: number) {
  if (legend?.kind !== 'keys' || width >= KEYS_BESIDE) return { legend, keys };
  return { keys: [...titledKeys(legend), ...keys] };
}

export function layOut(chart: Chart, width: number) {
  const { legend, keys } = legendsOf(chart, width);
  const flow = flowKeys(keys, width - 2 * PADDING);
  const titles = wrap(chart.title, Math.floor((width - 2 * PADDING) / 8.6), / /);
  const captions = wrap(chart.subtitle ?? '', Math.floor((width - 2 * PADDING) / 6.4), /(?<!=) (?!=)/);
  const entries = Math.round(chart.y.domain[1] - chart.y.domain[0]);
  const usual = Math.min(Math.max(width * 0.5, 230), chart.form === 'map' ? 440 : 340);
  const height = Math.round(chart.form === 'list' ? Math.min(Math.max(entries * 42, 130), 560) : usual);
  const yTicks = new Map(
    [...chart.y.ticks(Math.round(height / (chart.form === 'list' ? 30 : 50)))].map(([y, text]) => [
      y,
      shorten(text, 22),
    ]),
  );
  const left = PADDING + (chart.y.label ? 32 : 12) + textWidth([...yTicks.values()]);
  const right = PADDING + (legend ? 16 + legendWidth(legend) : 8);
  const top = 29 + LINE * (titles.length + captions.length);
  const bottom =
    52 +
    KEY_HEIGHT * ((flow.at(-1)?.line ?? -1) + 1) +
    (chart.flagged?.length || chart.flaggedElsewhere?.length ? LINE + 4 : 0);
  return {
    titles,
    captions,
    legend,
    flow,
    yTicks,
    xTicks: bottomTicks(chart, width - left - right),
    left,
    right,
    top,
    bottom,
    width,
    height,
  };
}

export type Layout = ReturnType<typeof layOut>;
