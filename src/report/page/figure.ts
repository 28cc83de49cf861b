// A chart on a page, with its buttons.
import type { Chart, Point } from '../charts/chart.js';
import { drawChart, standaloneSvg } from '../charts/draw.js';
import type { Row } from '../data.js';
import { element } from './dom.js';

/** A narrower figure scales its chart down. */
const LEAST_WIDTH = 320;

export function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element('a', { href, download: name }).click();
  URL.revokeObjectURL(href);
}

export class Figure {
  readonly element: HTMLElement;
  /** Holds the buttons. */
  readonly tools: HTMLElement;
  private readonly frame = element('div', { className: 'frame' });
  private chart?: Chart;
  private interactive = false;

  /** `name` is that of the file that it saves. */
  constructor(name: string) {
    const onclick = () => this.chart && download(`${name}.svg`, 'image/svg+xml', standaloneSvg(this.chart, document));
    this.tools = element(
      'div',
      { className: 'tools' },
      element('button', { title: 'Save this chart as SVG', onclick }, 'SVG'),
    );
    this.element = element('figure', { className: 'card' }, this.frame, this.tools);
    // Values on hover take longer to prepare than a chart takes to draw, so they wait for the pointer.
    const awake = (event: PointerEvent) => {
      if (this.interactive || !this.chart) return;
      this.show(this.chart, true);
      this.frame.firstChild?.dispatchEvent(new PointerEvent('pointermove', event));
    };
    this.frame.onpointermove = awake;
    this.frame.onpointerup = awake;
  }

  /** Draws a chart at the figure's width. */
  show(chart: Chart, interactive = false): void {
    this.chart = chart;
    this.interactive = interactive;
    const width = Math.max(this.frame.clientWidth, LEAST_WIDTH);
    this.frame.replaceChildren(drawChart(chart, { document, width, interactive }));
  }

  /** The row whose values are showing, if the pointer's target is the chart. */
  rowUnderPointer(target: EventTarget | null): Row | undefined {
    const plot = this.frame.firstChild as (Node & { value?: Point | null }) | null;
    return plot?.contains(target as Node) ? plot.value?.row : undefined;
  }

  clear(): void {
    this.chart = undefined;
    this.frame.replaceChildren();
  }
}

/** Calls `redraw` whenever the element's width has changed. */
export function onWidthChange(watched: HTMLElement, redraw: () => void): void {
  let width = watched.clientWidth;
  addEventListener('resize', () => {
    if (watched.clientWidth !== width) redraw();
    width = watched.clientWidth;
  });
}
