// What a device can take, and how a batch is made to fit it.
import { SYSTEM_SIZE } from '../../numerics/layout.js';
import type { Batch, BatchResult } from '../backend.js';
import { type Shape, shaped } from './shape.js';
import { PASS_BYTES } from './submission.js';

/** No shader keeps more bytes of workgroup storage for each invocation. */
const STORAGE_PER_INVOCATION = 128;
/** The most nodes that an invocation holds of a system that it shares. */
export const MOST_SHARED_NODES = 32;

export interface Limits {
  /** The most bytes in a buffer that is bound whole. */
  readonly bytes: number;
  /** The most workgroups in a dispatch. */
  readonly workgroups: number;
  /** The most invocations in a workgroup: a power of two. */
  readonly invocations: number;
  /** The multiple of bytes at which a uniform binding may begin. */
  readonly alignment: number;
}

/** Throws if the shaders cannot run within the limits at all. */
export function limitsOf(limits: GPUSupportedLimits): Limits {
  const bytes = Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize);
  const invocations = Math.min(
    limits.maxComputeInvocationsPerWorkgroup,
    limits.maxComputeWorkgroupSizeX,
    limits.maxComputeWorkgroupStorageSize / STORAGE_PER_INVOCATION,
  );
  if (limits.maxUniformBufferBindingSize < PASS_BYTES || bytes < 2 * PASS_BYTES || invocations < 4) {
    throw new Error('its limits are too low for the shaders');
  }
  return {
    bytes: bytes - (bytes % 16),
    workgroups: limits.maxComputeWorkgroupsPerDimension,
    invocations: 2 ** Math.floor(Math.log2(invocations)),
    alignment: limits.minUniformBufferOffsetAlignment,
  };
}

/** The shape, with fewer invocations and more nodes to each if the device has too few. */
export function narrowed(shape: Shape, batch: Batch, { invocations }: Limits): Shape {
  if (shape.invocations <= invocations) return shape;
  if (!shape.cooperative) return { ...shape, invocations };
  return shaped(batch, invocations, 2 ** Math.max(Math.ceil(Math.log2(batch.nodes / invocations)), 1), true);
}

/** Cuts a batch of several systems in two. Both halves keep all the meshes. */
export function halves(batch: Batch): Batch[] {
  const middle = batch.count >> 1;
  return [
    [0, middle],
    [middle, batch.count],
  ].map(([from, to]) => {
    const own = (table: Batch['grid']) =>
      table.slice((from * table.length) / batch.count, (to * table.length) / batch.count);
    const systems = batch.systems.slice(from * SYSTEM_SIZE, to * SYSTEM_SIZE);
    const steps = batch.obstacles && { grid: own(batch.grid), obstacles: own(batch.obstacles) };
    return { ...batch, count: to - from, systems, ...steps };
  });
}

/** The results of a batch, from those of its halves. */
export function joined(first: BatchResult, second: BatchResult): BatchResult {
  const join = (name: keyof BatchResult): Float32Array => {
    const whole = new Float32Array(first[name].length + second[name].length);
    whole.set(first[name]);
    whole.set(second[name], first[name].length);
    return whole;
  };
  return { samples: join('samples'), outcomes: join('outcomes') };
}
