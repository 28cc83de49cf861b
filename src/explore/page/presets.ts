import { PARAMETER_NAMES } from '../../model/parameters.js';
import { DEFAULTS, type State } from '../state.js';

const PAPER: Partial<State> = {
  ...Object.fromEntries(PARAMETER_NAMES.map((name) => [name, DEFAULTS[name]])),
  xrange: '',
  yrange: '',
};

/** The figures of the last two are typical, and those of no particular day. */
export const PRESETS: readonly { name: string; about: string; state: Partial<State> }[] = [
  { name: 'Paper’s example', about: 'The call of Mudzimbabwe and Vulkov', state: PAPER },
  {
    name: 'Index option',
    about: 'A three-month European put on an index whose halts are rare and short',
    state: {
      ...PAPER,
      ...{ payoff: 'put', strike: '6000', spot: '6000', maturity: '0.25', rate: '0.04', dividend: '0.013' },
      ...{ sigma: '0.18', gamma: '0.005', nu01: '0.5', nu10: '24' },
    },
  },
  {
    name: 'Single stock',
    about: 'A six-month American put on a thinly traded stock that pays a dividend',
    state: {
      ...PAPER,
      ...{ payoff: 'put', exercise: 'american', strike: '100', spot: '100', maturity: '0.5', rate: '0.05' },
      ...{ exdiv: '0.5@0.25', sigma: '0.35', gamma: '0.2', nu01: '2', nu10: '10' },
    },
  },
];
