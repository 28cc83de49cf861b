// The state as the address holds it: `#payoff=put&sigma=0.25`.
import { suggestion } from '../../io/suggest.js';
import { PARAMETER_NAMES } from '../../model/parameters.js';
import { shorten } from '../../report/labels.js';
import { DEFAULTS, KEYS, type Key, type State } from '../state.js';

/** Browsers refuse to change the address much more often than this, once a burst has been used. */
const WRITE_EVERY_MS = 400;
const BURST_MS = 20 * WRITE_EVERY_MS;

/** A plus sign stays one, since payoffs and dividends have them. */
function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** What an address gives, and a message for each name in it that means nothing. */
export function readAddress(hash: string): { given: Partial<State>; strays: string[] } {
  const given: Partial<Record<Key, string>> = {};
  const strays: string[] = [];
  for (const part of hash.replace(/^#/, '').split('&').filter(Boolean)) {
    const [name, ...rest] = part.split('=').map(decode);
    const key = KEYS.find((known) => known === name);
    if (key) given[key] = rest.join('=');
    else if (strays.length < 3) {
      const short = shorten(name, 60);
      strays.push(`The address has "${short}", which is not used; ${suggestion(short, KEYS)}`);
    }
  }
  return { given, strays };
}

/** Every parameter is given, so that the address means the same in any copy of the page. */
export function addressOf(state: State, opening: State): string {
  const isNeeded = (key: Key) =>
    PARAMETER_NAMES.some((name) => name === key) || state[key] !== DEFAULTS[key] || state[key] !== opening[key];
  const encode = (text: string) =>
    new URLSearchParams({ text })
      .toString()
      .slice(5)
      .replaceAll('+', '%20')
      .replace(/%40|%3A/g, decode);
  return `#${KEYS.filter(isNeeded)
    .map((key) => `${key}=${encode(state[key])}`)
    .join('&')}`;
}

let busyUntil = 0;
let timer: ReturnType<typeof setTimeout> | undefined;

/** Changes the address in place: at once, unless it has been changing quickly for some time. */
export function writeAddress(hash: string): void {
  const write = () => {
    busyUntil = Math.max(busyUntil, performance.now()) + WRITE_EVERY_MS;
    history.replaceState(null, '', hash);
  };
  clearTimeout(timer);
  const wait = busyUntil - BURST_MS - performance.now();
  if (wait > 0) timer = setTimeout(write, wait);
  else write();
}
