/** Loading Dawn, the WebGPU implementation, and the workarounds that its drivers need. */
import { existsSync, readdirSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageFile } from '../../package.js';

/** Node crashes if an instance is collected while one of its devices lives, so instances are kept for good. */
const instances = new Map<string, GPU>();

/** The binary needs glibc 2.34 and may fail to load, so it is imported only here, and only when needed. */
export async function dawnInstance(name: string, flags: string[]): Promise<GPU> {
  const { create } = await import('webgpu').catch((error: Error) => {
    throw new Error(`the webgpu package did not load (${error.message.split('\n')[0]})`);
  });
  const instance = instances.get(name) ?? create(flags);
  instances.set(name, instance);
  return instance;
}

/** False where Linux shows no graphics device. Loading drivers to learn that would take longer than a small sweep. */
export function mayHaveHardware(): boolean {
  if (process.platform !== 'linux' || !existsSync('/dev')) return true;
  return readdirSync('/dev').some((name) => /^(dri|dxg|nvidia|nvhost|mali|kgsl)/.test(name));
}

/** Lets Mesa's EGL start with no display. */
export function prepareEgl(): void {
  process.env.EGL_PLATFORM ??= 'surfaceless';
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
