import type { Backend, Batch, BatchResult, Method } from '../backend.js';
import type { FoundAdapter } from './adapters.js';
import { Device, DeviceLostError } from './device.js';
import { MAX_NODES } from './shape.js';

/** The most node-steps in a submit. The figure for hardware is an estimate, meant to stay well within its watchdogs. */
const SUBMIT_WORK = { hardware: 5e7, software: 8e6 };
/** Batches on the device at once: enough for upload, compute and read-back to overlap, and a bound on its memory. */
const IN_FLIGHT = 6;
const MAX_LOSSES = 3;

export interface GpuOptions {
  /** The fewest invocations a workgroup. */
  readonly workgroup?: number;
  /** Take over, the first that accepts a batch, when a new device is lost as well. */
  readonly fallbacks: readonly Backend[];
  readonly onWarning?: (message: string) => void;
}

/** Runs the shaders. A batch whose device is lost is tried on a new one, and then the CPU takes over. */
export class GpuBackend implements Backend {
  readonly name = 'gpu';
  readonly adapter: string;
  readonly epsilon = 2 ** -24;
  readonly batchWork: number;
  /** A long march is split in time, so a batch can always be wide enough to fill the adapter. */
  readonly lanes: number;
  private device: Promise<Device> | undefined;
  private losses = 0;
  private readonly queue: (() => void)[] = [];
  private readonly running = new Set<Promise<unknown>>();
  private active = 0;
  private closed = false;

  private constructor(
    private readonly found: FoundAdapter,
    private readonly options: GpuOptions,
  ) {
    this.adapter = found.description;
    this.batchWork = SUBMIT_WORK[found.software ? 'software' : 'hardware'];
    this.lanes = found.software ? 16 : 256;
    this.device = this.openDevice();
  }

  static async open(found: FoundAdapter, options: GpuOptions): Promise<GpuBackend> {
    const backend = new GpuBackend(found, options);
    await backend.device;
    return backend;
  }

  accepts(_method: Method, nodes: number): boolean {
    return nodes <= MAX_NODES;
  }

  async solve(batch: Batch): Promise<BatchResult> {
    if (++this.active > IN_FLIGHT) await new Promise<void>((resolve) => this.queue.push(resolve));
    const result = this.solveWithRecovery(batch);
    this.running.add(result);
    try {
      return await result;
    } finally {
      this.running.delete(result);
      this.active--;
      this.queue.shift()?.();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.allSettled(this.running);
    (await this.device?.catch(() => undefined))?.destroy();
    this.device = undefined;
  }

  private openDevice(): Promise<Device> {
    return Device.open(this.found, this.options.workgroup ?? this.found.workgroup, this.batchWork);
  }

  private async solveWithRecovery(batch: Batch): Promise<BatchResult> {
    if (this.closed) throw new Error('the engine is closed');
    for (let attempt = 0; this.device; attempt++) {
      const opening: Promise<Device> = this.device;
      let device: Device | undefined;
      try {
        device = await opening;
        return await device.solve(batch);
      } catch (error) {
        if (device && !(error instanceof DeviceLostError)) throw error;
        // The batches in flight all fail together; the first to notice replaces the device.
        if (this.device !== opening) continue;
        device?.destroy();
        const retry: boolean = attempt === 0 && ++this.losses <= MAX_LOSSES && !this.closed;
        this.device = retry ? this.openDevice() : undefined;
        const next = retry ? 'trying a new one' : 'the CPU takes over';
        this.options.onWarning?.(`the GPU device was lost (${(error as Error).message}); ${next}`);
      }
    }
    const fallback = this.options.fallbacks.find((backend) => backend.accepts(batch.method, batch.nodes)) as Backend;
    return { ...(await fallback.solve(batch)), substituted: true };
  }
}
