// Sorts sets by how they are priced.

import { dividendsLeft } from '../model/dividends.js';
import { isNeverExercised } from '../model/obstacle.js';
import { isLegKind } from '../model/payoff.js';
import type { SetColumns } from '../model/set-columns.js';
import { isRiskless } from './plan/support.js';

export const ROUTES = ['european', 'american', 'limit'] as const;
export type Route = (typeof ROUTES)[number];

/** Sets that take one route, in whole groups or each alone. */
export interface Part {
  readonly route: Route;
  readonly grouped: boolean;
  readonly sets: number[];
}

const [EUROPEAN, AMERICAN, LIMIT] = [0, 1, 2];

function routeOf(sets: SetColumns, i: number): number {
  const maturity = sets.maturity[i];
  if (isRiskless(sets.sigma[i], sets.mu[i], maturity) || (sets.strike[i] === 0 && isLegKind(sets.payoff[i])))
    return LIMIT;
  if (sets.exercise?.[i] !== 'american') return EUROPEAN;
  const terms = {
    payoff: sets.payoff[i],
    strike: sets.strike[i],
    maturity,
    rate: sets.rate[i],
    dividend: sets.dividend[i],
  };
  return isNeverExercised(terms, dividendsLeft(sets.exdiv?.[i], maturity)) ? EUROPEAN : AMERICAN;
}

/** The route that a group can take together, or −1. American sets must also share their steps. */
function sharedRoute(sets: SetColumns, routes: Uint8Array, from: number, to: number): number {
  let [route, alike] = [EUROPEAN, true];
  for (let i = from; i < to; i++) {
    route = Math.max(route, routes[i]);
    alike &&= sets.exercise?.[i] === sets.exercise?.[from] && sets.exdiv?.[i] === sets.exdiv?.[from];
    alike &&= sets.maturity[i] === sets.maturity[from] || !sets.exdiv;
  }
  return route === EUROPEAN || (route === AMERICAN && alike) ? route : -1;
}

/** Gives one route alone where every set takes it. */
export function partsOf(sets: SetColumns, groupSize: number): Route | Part[] {
  const routes = new Uint8Array(sets.count);
  let mixed = false;
  for (let i = 0; i < sets.count; i++) {
    routes[i] = routeOf(sets, i);
    mixed ||= routes[i] !== routes[0];
  }
  if (!mixed && (groupSize === 1 || routes[0] !== AMERICAN)) return ROUTES[routes[0] ?? EUROPEAN];
  const parts = [true, false].flatMap((grouped) => ROUTES.map((route): Part => ({ route, grouped, sets: [] })));
  for (let from = 0; from < sets.count; from += groupSize) {
    const shared = sharedRoute(sets, routes, from, from + groupSize);
    for (let i = from; i < from + groupSize; i++) parts[shared < 0 ? ROUTES.length + routes[i] : shared].sets.push(i);
  }
  return parts.filter((part) => part.sets.length > 0);
}
