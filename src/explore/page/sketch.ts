// One path that the stock might take, with its shocks shaded. It illustrates the model, and no price depends on it.
import type { ParameterSet } from '../../model/parameters.js';
import { SERIES } from '../../report/charts/colour.js';
import { drawingIn } from '../../report/charts/elements.js';
import { extent } from '../../report/charts/scale.js';
import { formatCell } from '../../report/labels.js';
import { element } from '../../report/page/dom.js';
import { normalQuantile } from '../../sampling/distributions.js';
import { hashToUnit } from '../../sampling/hash.js';

const YEARS = 3;
const STEPS = 450;
const HEIGHT = 100;
const MOST_SHOCKS = 200;
const SEEDS = { spells: 3569, moves: 2 };

/** The draws are always the same, so the picture changes smoothly with the parameters. */
const MOVES = Array.from({ length: STEPS }, (_, step) => normalQuantile(hashToUnit(SEEDS.moves, step)));

/** When each shock begins and ends, in steps. */
function shocksOf({ nu01, nu10 }: ParameterSet): [number, number][] {
  const spell = (draw: number, rate: number) => (-Math.log(hashToUnit(SEEDS.spells, draw)) / rate) * (STEPS / YEARS);
  const shocks: [number, number][] = [];
  for (let end = 0; shocks.length < MOST_SHOCKS; ) {
    const begin = end + spell(2 * shocks.length, nu01);
    if (begin >= STEPS) break;
    end = Math.min(begin + spell(2 * shocks.length + 1, nu10), STEPS);
    shocks.push([begin, end]);
  }
  return shocks;
}

/** The logarithm of the price at each step, as a height. */
function pathOf({ sigma }: ParameterSet, shocks: readonly [number, number][]): number[] {
  const levels = [0];
  for (const [step, move] of MOVES.entries()) {
    const isFrozen = shocks.some(([begin, end]) => begin <= step + 0.5 && step + 0.5 < end);
    levels.push(levels[step] + (isFrozen ? 0 : Math.min(sigma, 10) * Math.sqrt(YEARS / STEPS) * move));
  }
  const [low, high] = extent(levels);
  return levels.map((level) => HEIGHT * (0.5 - (0.86 * (level - (low + high) / 2)) / Math.max(high - low, 0.5)));
}

export class Sketch {
  private readonly frame = element('div', { ariaHidden: 'true' });
  private readonly share = element('span', {});
  readonly element = element(
    'div',
    { className: 'card sketch' },
    this.frame,
    element('p', {}, 'A stock and its ', element('mark', {}, 'shocks'), ': ', this.share),
  );

  show(set: ParameterSet): void {
    const draw = drawingIn(document);
    const shocks = shocksOf(set);
    const points = pathOf(set, shocks).map((y, step) => `${step},${y.toFixed(1)}`);
    const line = { fill: 'none', stroke: SERIES[0], 'stroke-width': 1.6, 'vector-effect': 'non-scaling-stroke' };
    this.frame.replaceChildren(
      draw(
        'svg',
        { viewBox: `0 0 ${STEPS} ${HEIGHT}`, preserveAspectRatio: 'none' },
        ...shocks.map(([x, end]) => draw('rect', { x, width: Math.max(end - x, 0.6), height: HEIGHT })),
        draw('polyline', { points: points.join(' '), ...line }),
      ),
    );
    const share = 100 / (1 + set.nu10 / set.nu01);
    this.share.textContent = share > 0 ? `frozen ${formatCell(share, 2)}% of the time.` : 'there are none.';
  }
}
