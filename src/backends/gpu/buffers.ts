import { PASS_BYTES, type Sizes } from './submission.js';

/** GPUBufferUsage and GPUShaderStage, which Node has no globals for. */
const USAGE = { mapRead: 0x01, copySource: 0x04, copyTarget: 0x08, uniform: 0x40, storage: 0x80 };
const COMPUTE = 0x4;

const LEAST_BYTES = 2 ** 16;

/** The bindings of shaders/state.wgsl. */
export function bindingLayout(device: GPUDevice): GPUBindGroupLayout {
  const buffers: GPUBufferBindingLayout[] = [
    { type: 'uniform', hasDynamicOffset: true },
    { type: 'read-only-storage' },
    { type: 'storage' },
    { type: 'storage' },
  ];
  const entries = buffers.map((buffer, binding) => ({ binding, visibility: COMPUTE, buffer }));
  return device.createBindGroupLayout({ entries });
}

/** The buffers of one round trip. They are kept for the next, so a device that stays open allocates nothing more. */
export class Buffers {
  readonly passes: GPUBuffer;
  readonly tables: GPUBuffer;
  readonly results: GPUBuffer;
  /** Where the results are read from. */
  readonly staging: GPUBuffer;
  readonly bindings: GPUBindGroup;
  private readonly saved: GPUBuffer;

  /** @param largest the most bytes that a binding may have */
  constructor(device: GPUDevice, layout: GPUBindGroupLayout, sizes: Sizes, largest: number) {
    const make = (bytes: number, usage: number): GPUBuffer => {
      const roomy = 2 ** Math.ceil(Math.log2(Math.max(bytes, LEAST_BYTES)));
      return device.createBuffer({ size: Math.max(Math.min(roomy, largest), bytes), usage });
    };
    this.passes = make(sizes.passes + PASS_BYTES, USAGE.uniform | USAGE.copyTarget);
    this.tables = make(sizes.tables, USAGE.storage | USAGE.copyTarget);
    this.results = make(sizes.results, USAGE.storage | USAGE.copySource | USAGE.copyTarget);
    this.saved = make(sizes.saved, USAGE.storage);
    this.staging = make(sizes.results, USAGE.mapRead | USAGE.copyTarget);
    const resources = [
      { buffer: this.passes, size: PASS_BYTES },
      ...[this.tables, this.results, this.saved].map((buffer) => ({ buffer })),
    ];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    this.bindings = device.createBindGroup({ layout, entries });
  }

  /** What they have room for. */
  get sizes(): Sizes {
    const { passes, tables, results, saved } = this;
    return { passes: passes.size - PASS_BYTES, tables: tables.size, results: results.size, saved: saved.size };
  }

  destroy(): void {
    for (const buffer of [this.passes, this.tables, this.results, this.saved, this.staging]) buffer.destroy();
  }
}
