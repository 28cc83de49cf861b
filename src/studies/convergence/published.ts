// Tables 1 to 6 of W. Mudzimbabwe and L. G. Vulkov, "IMEX schemes for a Parabolic-ODE system of European Options with
// Liquidity Shocks", arXiv:1503.09008, with the settings under which they are computed here.
import type { SolverOptions } from '../../engine/types.js';

export interface PublishedTable {
  readonly table: number;
  readonly solver: SolverOptions;
  /** The printed I of the first row, which counts time steps and doubles from row to row. */
  readonly steps: number;
  cells(steps: number): number;
  /** Whether these settings give the published values. For Tables 2 and 4, no setting is known that does. */
  readonly reproducible: boolean;
  readonly r0: readonly number[];
  readonly r1?: readonly number[];
  /** R0 extrapolated from each row and the one before it, so from the second row on. */
  readonly extrapolated?: readonly number[];
}

const UNIFORM = { mesh: 'uniform', smax: 5, farBoundary: 'paper' } as const;
const STRETCHED = { mesh: 'tavella-randall', smax: 5, alpha: 15 } as const;
const SPACE_AND_TIME = { steps: 30, cells: (steps: number) => 2.5 * steps };
const TIME_ALONE = { steps: 10, cells: () => 500 };

export const PUBLISHED_TABLES: readonly PublishedTable[] = [
  {
    table: 1,
    solver: { scheme: 'imex', ...UNIFORM },
    ...SPACE_AND_TIME,
    reproducible: true,
    r0: [0.246669, 0.247438, 0.247749, 0.247887, 0.247952, 0.247983],
    r1: [0.235165, 0.235917, 0.236218, 0.236349, 0.23641, 0.236439],
  },
  {
    table: 2,
    solver: { scheme: 'imex', ...STRETCHED },
    ...SPACE_AND_TIME,
    reproducible: false,
    r0: [0.247196, 0.247863, 0.248124, 0.248238, 0.248291, 0.248322],
    r1: [0.23566, 0.236305, 0.236552, 0.236657, 0.236706, 0.236735],
  },
  {
    table: 3,
    solver: { scheme: 'linearised', ...UNIFORM },
    ...SPACE_AND_TIME,
    reproducible: true,
    r0: [0.246685, 0.247444, 0.247752, 0.247889, 0.247953, 0.247984],
    r1: [0.234952, 0.235812, 0.236165, 0.236323, 0.236397, 0.236433],
  },
  {
    table: 4,
    solver: { scheme: 'linearised', ...STRETCHED },
    ...SPACE_AND_TIME,
    reproducible: false,
    r0: [0.248722, 0.249432, 0.249715, 0.249839, 0.249897, 0.249928],
    r1: [0.237005, 0.237812, 0.238139, 0.238283, 0.238351, 0.238387],
  },
  {
    table: 5,
    solver: { scheme: 'imex', ...UNIFORM },
    ...TIME_ALONE,
    reproducible: true,
    r0: [0.245108, 0.2465578, 0.2472811, 0.2476431, 0.2478242, 0.2479148, 0.24796, 0.2479827, 0.247994],
    extrapolated: [0.2480075, 0.2480045, 0.2480051, 0.2480053, 0.2480053, 0.2480053, 0.2480053, 0.2480053],
  },
  {
    table: 6,
    solver: { scheme: 'linearised', ...UNIFORM },
    ...TIME_ALONE,
    reproducible: true,
    r0: [
      0.2451717, 0.2465832, 0.2472928, 0.2476486, 0.2478269, 0.2479161, 0.2479607, 0.247983, 0.2479942, 0.2479998,
      0.2480026,
    ],
    extrapolated: [
      0.2479947, 0.2480023, 0.2480045, 0.2480051, 0.2480053, 0.2480053, 0.2480053, 0.2480053, 0.2480053, 0.2480053,
    ],
  },
];
