/** Loading Dawn, the WebGPU implementation, and the workarounds that its drivers need. */
import { existsSync } from 'node:fs';
import { availableParallelism, constants } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageFile } from '../../package.js';
import { cpuQuota } from './cores.js';
import { explainLoadFailure } from './load-failure.js';

/** Node crashes if an instance is collected while one of its devices lives, so instances are kept for good. */
const instances = new Map<string, GPU>();

/** The package is optional and its binary may fail to load, so it is imported only here, and only when needed. */
export async function dawnInstance(name: string, flags: string[]): Promise<GPU> {
  const { create } = await import('webgpu').catch((error: Error) => {
    throw explainLoadFailure(error);
  });
  const instance = instances.get(name) ?? create(flags);
  instances.set(name, instance);
  return instance;
}

/** Dawn lists its adapters only in the error that it gives when asked for one that it does not have. */
export async function dawnAdapterNames(name: string, flags: string[], request: GPURequestAdapterOptions) {
  const instance = await dawnInstance(`${name} names`, [...flags, 'adapter=?']);
  try {
    await instance.requestAdapter(request);
    return [];
  } catch (error) {
    const listed = String((error as Error).message ?? error).matchAll(/backend: '(?!null')[^']*', name: '(.+)'/g);
    return [...new Set([...listed].map((match) => match[1]))];
  }
}

/** Lets Mesa's EGL start with no display, and keeps llvmpipe's threads within a container's quota. */
export function prepareEgl(): void {
  process.env.EGL_PLATFORM ??= 'surfaceless';
  if (cpuQuota() < availableParallelism()) process.env.LP_NUM_THREADS ??= String(cpuQuota());
}

/** Where SwiftShader comes with a Vulkan loader: unpacked by this package's own build, or as part of a browser. */
const SWIFTSHADER_FOLDERS = [
  fileURLToPath(packageFile('node_modules/.cache/swiftshader')),
  '/usr/lib/chromium',
  '/usr/lib64/chromium-browser',
  '/opt/google/chrome',
];
const MANIFEST = 'vk_swiftshader_icd.json';
const RTLD_NODELETE = 0x1000;

/** Points Vulkan at SwiftShader, with nothing set before Node starts. */
export function prepareSwiftShader(): void {
  const folder = SWIFTSHADER_FOLDERS.find((each) => existsSync(join(each, MANIFEST)));
  if (!folder) throw new Error('no copy of it was found');
  // An earlier call, here or in a parent process, may have named it already.
  const named = process.env.VK_DRIVER_FILES || process.env.VK_ICD_FILENAMES;
  if (named && !named.endsWith(MANIFEST)) throw new Error('the environment names other Vulkan drivers');
  process.env.VK_ICD_FILENAMES ||= join(folder, MANIFEST);
  try {
    process.dlopen({ exports: {} }, join(folder, 'libvulkan.so.1'), constants.dlopen.RTLD_LAZY | RTLD_NODELETE);
  } catch {
    // Node rejects the loader as not an addon, but it stays in memory, where Dawn then finds it by name.
  }
}
