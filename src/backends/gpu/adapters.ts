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

export interface FoundAdapter {
  readonly route: string;
  readonly description: string;
  readonly software: boolean;
  /** The invocations a workgroup that suit it. */
  readonly workgroup: number;
  requestDevice(): Promise<GPUDevice>;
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

async function probe(route: Route): Promise<FoundAdapter | MissingAdapter> {
  // An adapter gives out one device, so each device needs a new request.
  const request = async (): Promise<GPUAdapter> => {
    const adapter = await (await dawnInstance(route.name, route.flags)).requestAdapter(route.request);
    if (!adapter) throw new Error('no usable driver answered');
    return adapter;
  };
  try {
    route.prepare?.();
    let unused: GPUAdapter | undefined = await request();
    const { vendor, architecture, device, description, isFallbackAdapter } = unused.info;
    const names = `${vendor} ${architecture} ${device} ${description}`;
    const known = /llvmpipe|lavapipe|softpipe|swiftshader|basic.render|\bwarp\b/i.exec(names)?.[0];
    const software = known !== undefined || isFallbackAdapter;
    return {
      route: route.name,
      description: `${known ?? (device || vendor)} (${software ? 'software' : 'hardware'}; ${description})`,
      software,
      workgroup: software ? 4 : /amd/i.test(vendor) ? 64 : 32,
      async requestDevice() {
        const adapter = unused ?? request();
        unused = undefined;
        return (await adapter).requestDevice();
      },
    };
  } catch (error) {
    return { route: route.name, reason: (error as Error).message, remedy: route.remedy };
  }
}

/** Tries every route. */
export async function listAdapters(): Promise<(FoundAdapter | MissingAdapter)[]> {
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
