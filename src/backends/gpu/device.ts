import type { Batch, BatchResult } from '../backend.js';
import { Buffers, bindingLayout } from './buffers.js';
import { shaderName, shaderSource } from './shader.js';
import type { Shape } from './shape.js';
import { type Sizes, Submission } from './submission.js';

/** GPUMapMode.READ, which Node has no global for. */
const MAP_READ = 1;

/** The device is gone: a watchdog ended it, the driver was reset, or it ran out of memory. */
export class DeviceLostError extends Error {}

export interface ShapedBatch {
  readonly batch: Batch;
  readonly shape: Shape;
}

/** One WebGPU device, with the pipelines compiled for it. */
export class Device {
  /** The most bytes that one binding may have. */
  readonly largestBinding: number;
  private readonly pipelines = new Map<string, Promise<GPUComputePipeline>>();
  private readonly layout: GPUBindGroupLayout;
  private readonly idle: Buffers[] = [];
  private lost: string | undefined;

  /** @param submitWork the most node-steps in one submit. Watchdogs allow a submit about a second. */
  constructor(
    readonly handle: GPUDevice,
    private readonly submitWork: number,
  ) {
    this.largestBinding = Math.min(handle.limits.maxStorageBufferBindingSize, handle.limits.maxBufferSize);
    this.layout = bindingLayout(handle);
    handle.lost.then(({ message }) => {
      this.lost = message || 'the device was lost';
    });
  }

  destroy(): void {
    for (const buffers of this.idle.splice(0)) buffers.destroy();
    this.handle.destroy();
  }

  /** Solves the batches in one round trip. */
  async solve(batches: readonly ShapedBatch[]): Promise<BatchResult[]> {
    const { handle } = this;
    const submission = new Submission();
    for (const { batch, shape } of batches) submission.add(batch, shape, this.submitWork);
    try {
      const pipelines = await Promise.all(batches.map((each) => this.pipeline(each)));
      handle.pushErrorScope('validation');
      handle.pushErrorScope('out-of-memory');
      const buffers = this.buffersFor(submission.sizes);
      this.submit(submission, pipelines, buffers);
      const [memory, validation] = [handle.popErrorScope(), handle.popErrorScope()];
      const size = submission.sizes.results;
      const [mapped] = await Promise.allSettled([buffers.staging.mapAsync(MAP_READ, 0, size), memory, validation]);
      this.lost ??= (await memory)?.message;
      const failure = this.lost ?? (await validation)?.message;
      if (failure) throw new Error(failure);
      // A map is refused only when the device has gone, which `lost` may not have reported yet.
      if (mapped.status === 'rejected') throw new DeviceLostError('the results could not be read back');
      const results = submission.results(buffers.staging.getMappedRange(0, size));
      buffers.staging.unmap();
      this.idle.push(buffers);
      return results;
    } catch (error) {
      throw this.lost ? new DeviceLostError(this.lost) : error;
    }
  }

  private pipeline({ batch, shape }: ShapedBatch): Promise<GPUComputePipeline> {
    const label = shaderName(batch, shape);
    let pipeline = this.pipelines.get(label);
    if (!pipeline) {
      const module = this.handle.createShaderModule({ label, code: shaderSource(batch, shape) });
      const layout = this.handle.createPipelineLayout({ bindGroupLayouts: [this.layout] });
      pipeline = this.handle.createComputePipelineAsync({ label, layout, compute: { module } });
      this.pipelines.set(label, pipeline);
    }
    return pipeline;
  }

  private buffersFor(needed: Sizes): Buffers {
    const buffers = this.idle.pop();
    const sizes = buffers?.sizes ?? { ...needed };
    const short = (Object.keys(needed) as (keyof Sizes)[]).filter((name) => sizes[name] < needed[name]);
    if (buffers && short.length === 0) return buffers;
    buffers?.destroy();
    for (const name of short) sizes[name] = needed[name];
    return new Buffers(this.handle, this.layout, sizes, this.largestBinding);
  }

  /** Queues the uploads, the dispatches and the copy back, in as many submits as the work calls for. */
  private submit(submission: Submission, pipelines: readonly GPUComputePipeline[], buffers: Buffers): void {
    const { queue } = this.handle;
    for (const { at, table } of submission.uploads)
      queue.writeBuffer(buffers.tables, at, table as Float32Array<ArrayBuffer>);
    queue.writeBuffer(buffers.passes, 0, submission.passBytes());
    const { dispatches } = submission;
    for (let next = 0; next < dispatches.length; ) {
      const encoder = this.handle.createCommandEncoder();
      // Results left by an earlier trip must not pass for those of a dispatch that did not run.
      if (next === 0) encoder.clearBuffer(buffers.results, 0, submission.sizes.results);
      const compute = encoder.beginComputePass();
      let work = 0;
      do {
        const { batch, workgroups, pass } = dispatches[next];
        compute.setPipeline(pipelines[batch]);
        compute.setBindGroup(0, buffers.bindings, [pass]);
        compute.dispatchWorkgroups(workgroups);
        work += dispatches[next++].work;
      } while (next < dispatches.length && work + dispatches[next].work <= this.submitWork);
      compute.end();
      if (next === dispatches.length) {
        encoder.copyBufferToBuffer(buffers.results, 0, buffers.staging, 0, submission.sizes.results);
      }
      queue.submit([encoder.finish()]);
    }
  }
}
