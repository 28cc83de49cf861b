// What the callers of the compiled WebAssembly share.
import { KERNELS } from '../generated/kernels.js';

export type ModuleName = keyof typeof KERNELS;

/** What every module exports. Pointers are byte offsets into `memory`. */
export interface Exports {
  readonly memory: WebAssembly.Memory;
  freeMemory(): number;
}

const PAGE = 65536;

export function instantiate<Module extends Exports>(name: ModuleName): Module {
  const text = atob(KERNELS[name]);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as Module;
}

/** Lays out one call's data in a module's free memory, which grows to hold it. */
export class Arena {
  private readonly memory: WebAssembly.Memory;
  private end: number;

  constructor(module: Exports) {
    this.memory = module.memory;
    this.end = module.freeMemory();
  }

  /** Views of the memory that were made before are no longer valid. */
  reserve(bytes: number): number {
    const start = Math.ceil(this.end / 64) * 64;
    this.end = start + bytes;
    const missing = this.end - this.memory.buffer.byteLength;
    if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE));
    return start;
  }

  copy({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const start = this.reserve(byteLength);
    new Uint8Array(this.memory.buffer, start).set(new Uint8Array(buffer, byteOffset, byteLength));
    return start;
  }
}
