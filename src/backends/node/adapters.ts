import { InputError } from '../../errors.js';
import { type AdapterInfo, type FoundAdapter, findAdapter } from '../gpu/adapter.js';
import { mayHaveHardware } from './cards.js';
import { dawnAdapterNames, dawnInstance, prepareEgl, prepareSwiftShader } from './dawn.js';
import { LoadFailure } from './load-failure.js';

/** One way to reach an adapter. */
interface Route {
  readonly name: string;
  readonly flags: string[];
  readonly request: GPURequestAdapterOptions;
  /** What would make it work. */
  readonly remedy: string;
  readonly prepare?: () => void;
}

const NATIVE: Route = {
  name: 'native',
  flags: [],
  request: { powerPreference: 'high-performance' },
  remedy: "install the graphics card's Vulkan, Metal or Direct3D 12 driver",
};
const OPENGL: Route = {
  name: 'opengles',
  flags: ['backend=opengles'],
  request: { featureLevel: 'compatibility' },
  remedy: 'install Mesa, whose llvmpipe runs shaders on the CPU: apt install libegl1 libgles2 libgl1-mesa-dri',
  prepare: prepareEgl,
};
const SWIFTSHADER: Route = {
  name: 'swiftshader',
  flags: ['backend=vulkan'],
  request: {},
  remedy: 'install Chromium or Chrome, whose SwiftShader runs shaders on the CPU',
  prepare: prepareSwiftShader,
};

/** Names the one route to try, where the choice is not to be automatic. */
const ROUTE_VARIABLE = 'LIQSWEEP_ADAPTER';

export interface RoutedAdapter extends AdapterInfo {
  readonly route: string;
}

export interface MissingAdapter {
  readonly route: string;
  readonly reason: string;
  readonly remedy: string;
}

type Probed = (RoutedAdapter & FoundAdapter) | MissingAdapter;

/** What decides the adapter. */
export interface Wish {
  readonly backend?: string;
  readonly adapter?: string;
}

/** Best first. Among software adapters, llvmpipe is several times faster than the others. */
function allRoutes(): Route[] {
  if (process.platform !== 'linux') return [NATIVE];
  return mayHaveHardware() ? [NATIVE, OPENGL, SWIFTSHADER] : [OPENGL, NATIVE, SWIFTSHADER];
}

function routes(): Route[] {
  const all = allRoutes();
  const wanted = process.env[ROUTE_VARIABLE];
  if (!wanted) return all;
  const named = all.filter(({ name }) => name === wanted);
  if (named.length === 0) throw new Error(`${ROUTE_VARIABLE} must be one of ${all.map(({ name }) => name).join(', ')}`);
  return named;
}

/** @param card Dawn's name for one of the route's adapters, in place of its best */
async function probe(route: Route, card?: string): Promise<Probed> {
  const flags = card ? [...route.flags, `adapter=${card}`] : route.flags;
  const request = async () => (await dawnInstance(`${route.name} ${flags}`, flags)).requestAdapter(route.request);
  try {
    route.prepare?.();
    return { route: route.name, ...(await findAdapter(request)) };
  } catch (error) {
    const { remedy } = error instanceof LoadFailure ? error : route;
    return { route: route.name, reason: (error as Error).message, remedy };
  }
}

/** The route's best adapter, and then its others. */
async function probeAll(route: Route): Promise<Probed[]> {
  const best = await probe(route);
  if (route !== NATIVE || 'reason' in best) return [best];
  const cards = await dawnAdapterNames(route.name, route.flags, route.request);
  const found = [best];
  for (const card of cards.length > 1 ? cards : []) {
    const other = await probe(route, card);
    if ('name' in other && !found.some(({ description }) => description === other.description)) found.push(other);
  }
  return found;
}

/** Tries every route. What it gives is plain data. */
export async function listAdapters(): Promise<(RoutedAdapter | MissingAdapter)[]> {
  const all = [];
  for (const route of routes()) all.push(...(await probeAll(route)));
  return all.map((adapter) => ('reason' in adapter ? adapter : { route: adapter.route, ...infoOf(adapter) }));
}

export function infoOf({ name, description, software, workgroup }: AdapterInfo): AdapterInfo {
  return { name, description, software, workgroup };
}

/** A line for each cause. Where Dawn itself does not load, the routes share one. */
function explain(missing: readonly MissingAdapter[]): string[] {
  const lines = missing.map(({ reason, remedy }) => `${reason}; ${remedy}`);
  return [...new Set(lines)].map((line) => {
    const having = missing.filter((_, k) => lines[k] === line);
    return `  ${having.map(({ route }) => route).join(', ')}: ${line}`;
  });
}

/** A hardware adapter if there is one, else a software one. With neither, throws an error that says what to install. */
export async function bestAdapter(): Promise<FoundAdapter> {
  const missing: MissingAdapter[] = [];
  let software: FoundAdapter | undefined;
  for (const route of routes()) {
    if (software && (route === SWIFTSHADER || !mayHaveHardware())) break;
    const adapter = await probe(route);
    if ('reason' in adapter) missing.push(adapter);
    else if (adapter.software) software ??= adapter;
    else return adapter;
  }
  if (software) return software;
  throw new Error(['no WebGPU adapter was found. Use --backend cpu, or:', ...explain(missing)].join('\n'));
}

/** Throws an error that says why there is none, unless the variable names a route that works and so rules the card out. */
async function hardwareAdapter(): Promise<FoundAdapter | undefined> {
  const probed: Probed[] = [];
  for (const route of routes()) {
    if (route === SWIFTSHADER && probed.length > 0) break;
    const adapter = await probe(route);
    if ('name' in adapter && !adapter.software) return adapter;
    probed.push(adapter);
  }
  const [first] = probed;
  if ('reason' in first) throw new Error(`${first.reason}; ${first.remedy}`);
  if (first.route === NATIVE.name) throw new Error(`only a software adapter answered; ${NATIVE.remedy}`);
  return undefined;
}

/** Dawn gives names in lower case with hyphens, where other tools have capitals and spaces. */
const plain = (text: string): string => (text.toLowerCase().match(/[a-z0-9]+/g) ?? []).join('-');

/** The adapter that has this route, name or description, or else the one with these words in its name. */
async function namedAdapter(wanted: string): Promise<FoundAdapter> {
  const words = plain(wanted);
  const route = allRoutes().find(({ name }) => words === name || words === `gpu-${name}`);
  const [seen, missing]: [Set<string>, MissingAdapter[]] = [new Set(), []];
  for (const each of route ? [route] : allRoutes()) {
    const probed = route ? [await probe(each)] : await probeAll(each);
    missing.push(...probed.filter((adapter) => 'reason' in adapter));
    const found = probed.filter((adapter) => 'name' in adapter);
    const exact = found.find(({ name, description }) => route || [name, description].map(plain).includes(words));
    const partial = found.filter(({ name }) => words !== '' && plain(name).includes(words));
    if (exact || partial.length === 1) return exact ?? partial[0];
    if (partial.length > 1) {
      throw new InputError(`adapter "${wanted}" could be ${partial.map(({ name }) => name).join(' or ')}`);
    }
    for (const { name } of found) seen.add(name);
  }
  if (seen.size > 0) throw new InputError(`adapter must be one of ${[...seen].join(', ')}, not "${wanted}"`);
  throw new Error([`the adapter "${wanted}" was not found. Use --backend cpu, or:`, ...explain(missing)].join('\n'));
}

export async function chooseAdapter({ backend, adapter }: Wish): Promise<FoundAdapter | undefined> {
  if (adapter !== undefined) return namedAdapter(adapter);
  return backend === 'gpu' ? bestAdapter() : hardwareAdapter();
}
