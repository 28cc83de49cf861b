// The current set's prices, and what solved them.
import { numberOf } from '../../report/data.js';
import { EFFECT } from '../../report/effects.js';
import { formatCell, formatCount } from '../../report/labels.js';
import { element } from '../../report/page/dom.js';
import { rounded, scaleOf } from '../ranges.js';
import type { Solved } from '../worker/messages.js';
import { type Display, exporters } from './picture.js';
import type { Scene } from './result.js';

function tile(name: string, label: string) {
  const output = element('output', { name });
  const detail = element('dd', { className: 'detail' });
  return {
    output,
    detail,
    element: element('div', { className: 'tile' }, element('dt', {}, label), element('dd', {}, output), detail),
  };
}

export class Readout implements Display {
  readonly job = 'quote';
  readonly element: HTMLElement;
  private readonly tiles = {
    p: tile('p', 'p, price while liquid'),
    q: tile('q', 'q, price while frozen'),
    effect: tile('effect', 'p − Black-Scholes'),
    spread: tile('spread', 'Bid-ask spread'),
  };
  private readonly backend = element('output', { name: 'backend' });
  private readonly speed = element('output', { name: 'speed', ariaLive: 'off' });
  private readonly fault = element('p', { className: 'fault', role: 'alert' });
  private readonly exports = exporters('prices', () => this.scene);
  private scene?: Scene;

  constructor() {
    for (const { output } of Object.values(this.tiles).slice(1)) output.ariaLive = 'off';
    this.element = element(
      'section',
      { id: 'readout', ariaLabel: 'Prices of the current set' },
      element('dl', { className: 'tiles' }, ...Object.values(this.tiles).map((each) => each.element)),
      this.fault,
      element(
        'div',
        { className: 'tools' },
        element('p', { className: 'engine' }, 'Solved here on ', this.backend, this.speed),
        ...this.exports.buttons,
      ),
      this.exports.line,
    );
  }

  show(scene: Scene): void {
    const { rows, report, settings } = scene;
    const [row] = rows;
    const { p, q, effect, spread } = this.tiles;
    // One digit more than the tolerance, so that rounding spends next to none of it.
    const places = Math.min(Math.max(Math.ceil(-Math.log10(settings.tol * scaleOf(settings.set))) + 1, 0), 100);
    const plain = (name: string) =>
      typeof row[name] === 'number' ? row[name].toFixed(places).replace(/^-(?=[0.]+$)/, '') : '';
    const share = (name: string, of: string) => {
      const percent = (100 * numberOf(row[name])) / numberOf(row[of]);
      return Number.isFinite(percent) && Number(plain(name)) !== 0 ? `${formatCell(percent, 2)}% of ` : '';
    };
    this.scene = scene;
    [p.output.value, q.output.value, effect.output.value, spread.output.value] = ['p', 'q', EFFECT, 'spread'].map(
      plain,
    );
    p.detail.textContent = `${row.status}, error about ${formatCell(row.error, 1)}`;
    q.detail.textContent =
      row.premium === undefined ? `for the ${row.side}` : `early exercise adds ${plain('premium')} to p`;
    effect.detail.textContent = `${share(EFFECT, 'black_scholes')}Black-Scholes, ${plain('black_scholes')}`;
    spread.detail.textContent = share('spread', 'p') ? `${share('spread', 'p')}p` : 'writer less buyer';
    for (const each of [p, q]) each.element.classList.toggle('bad', row.status !== 'ok');
    this.fault.textContent =
      row.status === 'ok' ? '' : `These prices are not to be relied on: their status is ${row.status}.`;
    this.backend.value = `${report.backend} (${report.adapter})`;
    this.exports.update();
  }

  /** Gives the speed of a sweep that is large enough to tell it, and what verification found there. */
  showSpeed({ columns, seconds, report }: Solved): void {
    const rate = formatCount(Math.round(rounded(columns.p.length / seconds, 2)));
    this.speed.value = `, at ${rate} sets a second. ${formatCount(report.verified)} sets of the heat map were checked in double precision.`;
  }

  fail(message: string): void {
    this.scene = undefined;
    for (const { output, detail } of Object.values(this.tiles)) [output.value, detail.textContent] = ['', ''];
    this.fault.textContent = message;
    this.exports.update();
  }
}
