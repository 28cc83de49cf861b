import { element } from '../../report/page/dom.js';

const strong = (text: string) => element('strong', {}, text);

/** The model, for a reader who has never met it. */
export function intro(): HTMLElement[] {
  return [
    element('h1', {}, 'Option prices in a market that can freeze'),
    element(
      'p',
      {},
      'Black-Scholes assumes that you can always trade. Here the market sometimes freezes, and the stock stands ',
      'still. On average these shocks begin ',
      strong('ν01'),
      ' times a year and last 1/',
      strong('ν10'),
      ' of a year. So an option has two prices: ',
      strong('p'),
      ' while the market is liquid, and ',
      strong('q'),
      ' while it is frozen.',
    ),
    element(
      'p',
      {},
      'A stock that moves less makes calls and puts cheaper. And a shock cannot be hedged, so a buyer with risk aversion ',
      strong('γ'),
      ' bids less than a writer asks. Move a slider, and your own machine solves the model again.',
    ),
  ];
}
