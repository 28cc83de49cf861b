import { type Backend, type Batch, type BatchResult, batchWork, type Traits } from '../backend.js';
import type { AdapterInfo, FoundAdapter } from './adapter.js';
import { Device, DeviceLostError, type ShapedBatch, type Solver } from './device.js';
import { halves, joined, type Limits, MOST_SHARED_NODES, narrowed } from './limits.js';
import { MAX_NODES, shapeFor } from './shape.js';
import { bytesOf, PASS_BYTES, workgroupsOf } from './submission.js';

/** The most node-steps in a submit. The figure for hardware is an estimate, meant to stay well within its watchdogs. */
const SUBMIT_WORK = { hardware: 5e7, software: 2e7 };
/** Round trips under way at once: enough for upload, compute and read-back to overlap, and a bound on memory. */
const IN_FLIGHT = 3;
/** Batches join a round trip until it has this many bytes in a buffer. */
const TRIP_BYTES = 2 ** 23;
const MAX_LOSSES = 3;

export interface GpuOptions {
  /** The fewest invocations a workgroup. */
  readonly workgroup?: number;
  /** Whether a failure other than a loss, such as a shader that does not compile, leaves the work to the CPU too. */
  readonly yields?: boolean;
  readonly onWarning?: (message: string) => void;
}

interface Request extends ShapedBatch {
  readonly bytes: number;
  resolve(result: BatchResult | undefined): void;
  reject(error: unknown): void;
}

/**
 * Runs the shaders. Batches that wait together go to the device together. Those whose device is lost are tried on a new
 * one, and after that the backend gives nothing.
 */
export class GpuBackend implements Backend {
  readonly traits: Traits;
  private device: Promise<Solver> | undefined;
  private losses = 0;
  private readonly waiting: Request[] = [];
  private readonly trips = new Set<Promise<void>>();
  private readonly limits: Limits;
  private closed = false;

  /** @param reopen gives a device in place of one that is lost */
  constructor(
    private readonly adapter: AdapterInfo,
    private readonly reopen: () => Promise<Solver>,
    private readonly options: GpuOptions,
    device: Solver,
  ) {
    this.device = Promise.resolve(device);
    // The uniform buffer ends in room for a whole binding.
    this.limits = { ...device.limits, bytes: device.limits.bytes - PASS_BYTES };
    this.traits = {
      name: 'gpu',
      adapter: adapter.description,
      double: false,
      paperMethods: true,
      maxNodes: Math.min(MAX_NODES, this.limits.invocations * MOST_SHARED_NODES),
      // Four tables share a buffer, at four bytes a float.
      maxFloats: Math.floor(this.limits.bytes / 16),
      batchWork: submitWorkOf(adapter),
      lanes: adapter.software ? 16 : 256,
      depth: 256,
    };
  }

  static async open(found: FoundAdapter, options: GpuOptions): Promise<GpuBackend> {
    return new GpuBackend(found, () => openDevice(found), options, await openDevice(found));
  }

  /** Whether it gives nothing from now on. */
  get isLost(): boolean {
    return this.device === undefined;
  }

  get isBusy(): boolean {
    return this.waiting.length + this.trips.size > 0;
  }

  /** A batch that is past the device's limits is solved in parts. A single system that is gives nothing. */
  async solve(batch: Batch): Promise<BatchResult | undefined> {
    const { adapter, limits } = this;
    const wanted = shapeFor(batch, adapter, this.options.workgroup ?? adapter.workgroup);
    const shape = narrowed(wanted, batch, limits);
    const bytes = bytesOf(batch, shape, { submitWork: this.traits.batchWork, alignment: limits.alignment });
    if (bytes > limits.bytes || workgroupsOf(batch, shape) > limits.workgroups) {
      if (batch.count === 1) return undefined;
      const [first, second] = await Promise.all(halves(batch).map((half) => this.solve(half)));
      return first && second && joined(first, second);
    }
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ batch, shape, bytes, resolve, reject }) === 1) queueMicrotask(() => this.depart());
    });
  }

  /** Batches that are not solved yet fail. */
  async close(): Promise<void> {
    this.closed = true;
    const { device } = this;
    this.device = undefined;
    await (await device?.catch(() => undefined))?.destroy();
    while (this.trips.size > 0) await Promise.all(this.trips);
  }

  private depart(): void {
    const tripBytes = Math.min(TRIP_BYTES, this.limits.bytes);
    while (this.waiting.length > 0 && this.trips.size < IN_FLIGHT) {
      let [bytes, work] = [0, 0];
      const overflowing = this.waiting.findIndex((request, k) => {
        bytes += request.bytes;
        work += batchWork(request.batch);
        return k > 0 && (bytes > tripBytes || work > this.traits.batchWork);
      });
      const requests = this.waiting.splice(0, overflowing < 0 ? this.waiting.length : overflowing);
      const trip: Promise<void> = this.solveWithRecovery(requests.map(({ batch, shape }) => ({ batch, shape })))
        .then(
          (results) => requests.map(({ resolve }, k) => resolve(results?.[k])),
          (error) => requests.map(({ reject }) => reject(error)),
        )
        .then(() => {
          this.trips.delete(trip);
          this.depart();
        });
      this.trips.add(trip);
    }
  }

  private async solveWithRecovery(batches: readonly ShapedBatch[]): Promise<BatchResult[] | undefined> {
    for (let attempt = 0; this.device; attempt++) {
      const opening: Promise<Solver> = this.device;
      let device: Solver | undefined;
      try {
        device = await opening;
        return await device.solve(batches);
      } catch (error) {
        // The trips under way all fail together; the first to notice replaces the device.
        if (this.device !== opening) continue;
        const { message } = error as Error;
        const isLoss = !device || error instanceof DeviceLostError;
        const failure = `${this.adapter.description} failed: ${message}`;
        if (!isLoss && !this.options.yields) throw new Error(`${failure}; use --backend cpu, or another --adapter`);
        void device?.destroy();
        const retry: boolean = isLoss && attempt === 0 && ++this.losses <= MAX_LOSSES;
        this.device = retry ? this.reopen() : undefined;
        const next = retry ? 'trying a new one' : 'the CPU takes over';
        this.options.onWarning?.(`${isLoss ? `the GPU device was lost (${message})` : failure}; ${next}`);
      }
    }
    if (this.closed) throw new Error('the engine is closed');
    return undefined;
  }
}

function submitWorkOf({ software }: AdapterInfo): number {
  return SUBMIT_WORK[software ? 'software' : 'hardware'];
}

export async function openDevice(found: FoundAdapter): Promise<Device> {
  const handle = await found.requestDevice();
  try {
    return new Device(handle, submitWorkOf(found));
  } catch (error) {
    handle.destroy();
    throw error;
  }
}
