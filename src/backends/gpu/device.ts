import { STEP_FIELDS, TAU } from '../../numerics/schedule.js';
import { type Batch, type BatchResult, batchWork, type Method, valuesPerSystem } from '../backend.js';
import type { FoundAdapter } from './adapters.js';
import { PASS_STEPS, shaderSource } from './shader.js';
import { type Shape, shapeFor } from './shape.js';

/** GPUBufferUsage and GPUMapMode, which Node has no globals for. */
const USAGE = { mapRead: 0x01, copySource: 0x04, copyTarget: 0x08, uniform: 0x40, storage: 0x80 };
const MAP_READ = 1;

const STATUS_WORDS = 3;
/** The words of a `Pass` before its schedule. */
const PASS_WORDS = 8;

/** The device is gone: a watchdog ended it, the driver was reset, or it ran out of memory. */
export class DeviceLostError extends Error {}

/** One WebGPU device, with the pipelines compiled for it. */
export class Device {
  private readonly pipelines = new Map<string, Promise<GPUComputePipeline>>();
  private lost: string | undefined;

  private constructor(
    readonly handle: GPUDevice,
    private readonly software: boolean,
    private readonly narrowest: number,
    /** The most node-steps in one submit. Watchdogs allow a submit about a second. */
    private readonly submitWork: number,
  ) {
    handle.lost.then(({ message }) => {
      this.lost = message || 'the device was lost';
    });
  }

  static async open(found: FoundAdapter, narrowest: number, submitWork: number): Promise<Device> {
    return new Device(await found.requestDevice(), found.software, narrowest, submitWork);
  }

  destroy(): void {
    this.handle.destroy();
  }

  async solve(batch: Batch): Promise<BatchResult> {
    const shape = shapeFor(batch.nodes, this.software, this.narrowest);
    const { steps } = batch.schedule;
    const stride = Math.min(Math.ceil((steps * this.submitWork) / batchWork(batch)), PASS_STEPS);
    const buffers: GPUBuffer[] = [];
    try {
      const pipeline = await this.pipeline(batch.method, shape, stride < steps);
      this.handle.pushErrorScope('validation');
      this.handle.pushErrorScope('out-of-memory');
      const staging = this.submit(batch, shape, stride, pipeline, buffers);
      const [memory, validation] = [this.handle.popErrorScope(), this.handle.popErrorScope()];
      const [mapped] = await Promise.allSettled([staging.mapAsync(MAP_READ), memory, validation]);
      this.lost ??= (await memory)?.message;
      const failure = this.lost ?? (await validation)?.message;
      if (failure) throw new Error(failure);
      // A map is refused only when the device has gone, which `lost` may not have reported yet.
      if (mapped.status === 'rejected') throw new DeviceLostError('the results could not be read back');
      return decode(batch, staging.getMappedRange().slice(0));
    } catch (error) {
      throw this.lost ? new DeviceLostError(this.lost) : error;
    } finally {
      for (const buffer of buffers) buffer.destroy();
    }
  }

  private pipeline(method: Method, shape: Shape, split: boolean): Promise<GPUComputePipeline> {
    const key = `${method} ${shape.invocations}×${shape.nodes}${split ? ' split' : ''}`;
    let pipeline = this.pipelines.get(key);
    if (!pipeline) {
      const module = this.handle.createShaderModule({ label: key, code: shaderSource(method, shape, split) });
      pipeline = this.handle.createComputePipelineAsync({ label: key, layout: 'auto', compute: { module } });
      this.pipelines.set(key, pipeline);
    }
    return pipeline;
  }

  /**
   * Queues the uploads, the dispatches and the copy back, and returns the buffer that the results will reach.
   * @param stride how many steps one dispatch takes
   */
  private submit(
    batch: Batch,
    shape: Shape,
    stride: number,
    pipeline: GPUComputePipeline,
    buffers: GPUBuffer[],
  ): GPUBuffer {
    const { handle } = this;
    const { count, schedule, boundaries } = batch;
    const allocate = (size: number, usage: number): GPUBuffer => {
      buffers.push(handle.createBuffer({ size, usage }));
      return buffers[buffers.length - 1];
    };
    const upload = (table: Float64Array): GPUBuffer => {
      const buffer = allocate(4 * table.length, USAGE.storage | USAGE.copyTarget);
      handle.queue.writeBuffer(buffer, 0, new Float32Array(table));
      return buffer;
    };
    const pass = allocate(4 * (PASS_WORDS + PASS_STEPS * STEP_FIELDS), USAGE.uniform | USAGE.copyTarget);
    const values = allocate(4 * count * valuesPerSystem(batch), USAGE.storage | USAGE.copySource);
    const statuses = allocate(4 * count * STATUS_WORDS, USAGE.storage | USAGE.copySource);
    const saved = allocate(16 * (stride < schedule.steps ? count * shape.invocations * shape.nodes : 1), USAGE.storage);
    const staging = allocate(values.size + statuses.size, USAGE.mapRead | USAGE.copyTarget);
    const bound = [pass, upload(batch.meshes), upload(batch.systems), values, statuses, saved];
    const entries = bound.map((buffer, binding) => ({ binding, resource: { buffer } }));
    const bindings = handle.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });

    const table = new Float32Array(schedule.table);
    for (const stop of schedule.stops) table[(stop - 1) * STEP_FIELDS + TAU] *= -1;
    for (let start = 0; start < schedule.steps; start += stride) {
      const end = Math.min(start + stride, schedule.steps);
      const sizes = [batch.nodes, batch.width, schedule.stops.length];
      const flags = [boundaries.zeroNear, boundaries.paperFar].map(Number);
      const slice = schedule.stops.findIndex((stop) => stop > start);
      handle.queue.writeBuffer(pass, 0, Uint32Array.of(...sizes, ...flags, start, end, slice));
      handle.queue.writeBuffer(pass, 4 * PASS_WORDS, table.slice(start * STEP_FIELDS, end * STEP_FIELDS));
      const encoder = handle.createCommandEncoder();
      const compute = encoder.beginComputePass();
      compute.setPipeline(pipeline);
      compute.setBindGroup(0, bindings);
      compute.dispatchWorkgroups(count);
      compute.end();
      if (end === schedule.steps) {
        encoder.copyBufferToBuffer(values, 0, staging, 0, values.size);
        encoder.copyBufferToBuffer(statuses, 0, staging, values.size, statuses.size);
      }
      handle.queue.submit([encoder.finish()]);
    }
    return staging;
  }
}

function decode(batch: Batch, bytes: ArrayBuffer): BatchResult {
  const values = new Float32Array(bytes, 0, batch.count * valuesPerSystem(batch));
  const words = new Uint32Array(bytes, values.byteLength);
  const floats = new Float32Array(bytes, values.byteLength);
  const sound = new Uint8Array(batch.count);
  const stiffness = new Float32Array(batch.count);
  for (let i = 0, at = 0; i < batch.count; i++, at += STATUS_WORDS) {
    sound[i] = Number(words[at] === batch.schedule.steps && words[at + 1] === 0);
    stiffness[i] = floats[at + 2];
  }
  return { values, sound, stiffness };
}
