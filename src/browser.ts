// The public API of liqsweep/browser. Nothing that it imports reaches Node, and it loads no file.
export type { Extra, Greek, Status } from './engine/types.js';
export { InputError } from './errors.js';
export type { ParameterSet } from './model/parameters.js';
export type { PricedSet, Surface, SweepRow } from './studies/rows.js';
export {
  type BrowserEngine,
  type EngineOptions,
  openEngine,
  type PriceOptions,
  price,
  type SurfaceOptions,
  type SweepOptions,
  surfaces,
  sweep,
} from './studies/web-engine.js';
