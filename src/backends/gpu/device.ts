import type { Batch, BatchResult } from '../backend.js';
import { Buffers, bindingLayout } from './buffers.js';
import { type Limits, limitsOf } from './limits.js';
import { shaderName, shaderSource } from './shader.js';
import type { Shape } from './shape.js';
import { type Dispatch, type Sizes, Submission } from './submission.js';

/** GPUMapMode.READ, which Node has no global for. */
const MAP_READ = 1;

/** The device is gone: a watchdog ended it, the driver was reset, or it ran out of memory. */
export class DeviceLostError extends Error {}

export interface ShapedBatch {
  readonly batch: Batch;
  readonly shape: Shape;
}

/** A device, here or in another process. */
export interface Solver {
  readonly limits: Limits;
  /** Solves the batches in one round trip. Together they must be within the limits. */
  solve(batches: readonly ShapedBatch[]): Promise<BatchResult[]>;
  /** The trips under way fail as lost. */
  destroy(): void | Promise<void>;
}

/** One WebGPU device, with the pipelines compiled for it. */
export class Device implements Solver {
  readonly limits: Limits;
  private readonly pipelines = new Map<string, Promise<GPUComputePipeline>>();
  private readonly layout: GPUBindGroupLayout;
  private readonly idle: Buffers[] = [];
  private lost: string | undefined;

  /** @param submitWork as in `Pacing` */
  constructor(
    readonly handle: GPUDevice,
    private readonly submitWork: number,
  ) {
    this.limits = limitsOf(handle.limits);
    this.layout = bindingLayout(handle);
    handle.lost.then(({ message }) => {
      this.lost ??= message || 'the device was lost';
    });
  }

  destroy(): void {
    this.lost ??= 'the device was closed';
    for (const buffers of this.idle.splice(0)) buffers.destroy();
    this.pipelines.clear();
    this.handle.destroy();
  }

  async solve(batches: readonly ShapedBatch[]): Promise<BatchResult[]> {
    const { handle } = this;
    const submission = new Submission({ submitWork: this.submitWork, alignment: this.limits.alignment });
    for (const { batch, shape } of batches) submission.add(batch, shape);
    const size = submission.sizes.results;
    const [memory, validation]: Promise<GPUError | null>[][] = [[], []];
    // Scopes form one stack, so none may stay open while another trip runs.
    const watched = <T>(calls: () => T): T => {
      if (this.lost) throw new Error(this.lost);
      handle.pushErrorScope('validation');
      handle.pushErrorScope('out-of-memory');
      try {
        return calls();
      } finally {
        memory.push(this.popError());
        validation.push(this.popError());
      }
    };
    try {
      const pipelines = await Promise.all(batches.map((each) => this.pipeline(each)));
      const buffers = watched(() => this.upload(submission));
      const submits = submission.submits();
      for (const [k, dispatches] of submits.entries()) {
        // A software adapter works on the calling thread, which a long march must hand back now and then.
        if (k > 0) await handle.queue.onSubmittedWorkDone().catch(() => {});
        watched(() => this.submit(dispatches, pipelines, buffers, size, k === 0, k === submits.length - 1));
      }
      const [mapped] = await Promise.allSettled([buffers.staging.mapAsync(MAP_READ, 0, size)]);
      this.lost ??= (await Promise.all(memory)).find(Boolean)?.message;
      const failure = this.lost ?? (await Promise.all(validation)).find(Boolean)?.message;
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
      pipeline = this.compile(label, shaderSource(batch, shape));
      this.pipelines.set(label, pipeline);
    }
    return pipeline;
  }

  private popError(): Promise<GPUError | null> {
    return this.handle.popErrorScope().catch(() => null);
  }

  private async compile(label: string, code: string): Promise<GPUComputePipeline> {
    const { handle } = this;
    let invalid: Promise<GPUError | null> | undefined;
    try {
      // Dawn would print an error that no scope catches on standard output.
      handle.pushErrorScope('validation');
      const module = handle.createShaderModule({ label, code });
      invalid = this.popError();
      const layout = handle.createPipelineLayout({ bindGroupLayouts: [this.layout] });
      return await handle.createComputePipelineAsync({ label, layout, compute: { module } });
    } catch (error) {
      const { message = String(error) } = (await invalid) ?? (error as Error);
      throw new Error(`the shader "${label}" did not compile: ${message.trim().split('\n')[0]}`);
    }
  }

  private buffersFor(needed: Sizes): Buffers {
    const buffers = this.idle.pop();
    const sizes = buffers?.sizes ?? { ...needed };
    const short = (Object.keys(needed) as (keyof Sizes)[]).filter((name) => sizes[name] < needed[name]);
    if (buffers && short.length === 0) return buffers;
    buffers?.destroy();
    for (const name of short) sizes[name] = needed[name];
    return new Buffers(this.handle, this.layout, sizes, this.limits.bytes);
  }

  private upload(submission: Submission): Buffers {
    const { queue } = this.handle;
    const buffers = this.buffersFor(submission.sizes);
    for (const { at, table } of submission.uploads)
      queue.writeBuffer(buffers.tables, at, table as Float32Array<ArrayBuffer>);
    queue.writeBuffer(buffers.passes, 0, submission.passBytes());
    return buffers;
  }

  /** @param size the bytes of the trip's results, which its last submit copies back */
  private submit(
    dispatches: readonly Dispatch[],
    pipelines: readonly GPUComputePipeline[],
    buffers: Buffers,
    size: number,
    isFirst: boolean,
    isLast: boolean,
  ): void {
    const encoder = this.handle.createCommandEncoder();
    // Results left by an earlier trip must not pass for those of a dispatch that did not run.
    if (isFirst) encoder.clearBuffer(buffers.results, 0, size);
    const compute = encoder.beginComputePass();
    for (const { batch, workgroups, pass } of dispatches) {
      compute.setPipeline(pipelines[batch]);
      compute.setBindGroup(0, buffers.bindings, [pass]);
      compute.dispatchWorkgroups(workgroups);
    }
    compute.end();
    if (isLast) encoder.copyBufferToBuffer(buffers.results, 0, buffers.staging, 0, size);
    this.handle.queue.submit([encoder.finish()]);
  }
}
