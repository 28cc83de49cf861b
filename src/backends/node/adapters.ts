import { type FoundAdapter, findAdapter } from '../gpu/adapter.js';
import { dawnInstance, mayHaveHardware, prepareEgl, prepareSwiftShader } from './dawn.js';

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

export interface RoutedAdapter extends FoundAdapter {
  readonly route: string;
}

export interface MissingAdapter {
  readonly route: string;
  readonly reason: string;
  readonly remedy: string;
}

/** Best first. Among software adapters, llvmpipe is several times faster than the others. */
function routes(): Route[] {
  const linux = mayHaveHardware() ? [NATIVE, OPENGL, SWIFTSHADER] : [OPENGL, NATIVE, SWIFTSHADER];
  const all = process.platform === 'linux' ? linux : [NATIVE];
  const wanted = process.env[ROUTE_VARIABLE];
  if (!wanted) return all;
  const named = all.filter(({ name }) => name === wanted);
  if (named.length === 0) throw new Error(`${ROUTE_VARIABLE} must be one of ${all.map(({ name }) => name).join(', ')}`);
  return named;
}

async function probe(route: Route): Promise<RoutedAdapter | MissingAdapter> {
  const request = async () => (await dawnInstance(route.name, route.flags)).requestAdapter(route.request);
  try {
    route.prepare?.();
    return { route: route.name, ...(await findAdapter(request)) };
  } catch (error) {
    return { route: route.name, reason: (error as Error).message, remedy: route.remedy };
  }
}

/** Tries every route. */
export async function listAdapters(): Promise<(RoutedAdapter | MissingAdapter)[]> {
  const all = [];
  for (const route of routes()) all.push(await probe(route));
  return all;
}

export async function hardwareAdapter(): Promise<FoundAdapter | undefined> {
  for (const route of mayHaveHardware() ? routes().filter((each) => each !== SWIFTSHADER) : []) {
    const adapter = await probe(route);
    if ('software' in adapter && !adapter.software) return adapter;
  }
  return undefined;
}

/** A hardware adapter if there is one, else a software one. With neither, throws an error that says what to install. */
export async function bestAdapter(): Promise<FoundAdapter> {
  const hardware = await hardwareAdapter();
  if (hardware) return hardware;
  const reasons: string[] = [];
  for (const route of routes()) {
    const adapter = await probe(route);
    if ('software' in adapter) return adapter;
    reasons.push(`  ${adapter.route}: ${adapter.reason}; ${adapter.remedy}`);
  }
  throw new Error(['no WebGPU adapter was found. Use --backend cpu, or:', ...reasons].join('\n'));
}
