import { type Backend, type Batch, type BatchResult, batchWork, type Traits } from '../backend.js';
import type { FoundAdapter } from './adapter.js';
import { Device, DeviceLostError, type ShapedBatch } from './device.js';
import { MAX_NODES, shapeFor } from './shape.js';
import { bytesOf, savedBytesOf } from './submission.js';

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
  readonly onWarning?: (message: string) => void;
}

interface Request extends ShapedBatch {
  resolve(result: BatchResult | undefined): void;
  reject(error: unknown): void;
}

/**
 * Runs the shaders. Batches that wait together go to the device together. Those whose device is lost are tried on a new
 * one, and after that the backend gives nothing.
 */
export class GpuBackend implements Backend {
  readonly traits: Traits;
  private device: Promise<Device> | undefined;
  private losses = 0;
  private readonly waiting: Request[] = [];
  private readonly trips = new Set<Promise<void>>();
  private readonly tripBytes: number;
  private closed = false;

  private constructor(
    private readonly found: FoundAdapter,
    private readonly options: GpuOptions,
    device: Device,
  ) {
    this.device = Promise.resolve(device);
    this.tripBytes = Math.min(TRIP_BYTES, device.largestBinding);
    this.traits = {
      name: 'gpu',
      adapter: found.description,
      double: false,
      paperMethods: true,
      maxNodes: MAX_NODES,
      // Four tables share a buffer, at four bytes a float.
      maxFloats: device.largestBinding / 16,
      batchWork: submitWorkOf(found),
      lanes: found.software ? 16 : 256,
      depth: 256,
    };
  }

  static async open(found: FoundAdapter, options: GpuOptions): Promise<GpuBackend> {
    return new GpuBackend(found, options, await openDevice(found));
  }

  solve(batch: Batch): Promise<BatchResult | undefined> {
    const shape = shapeFor(batch, this.found, this.options.workgroup ?? this.found.workgroup);
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ batch, shape, resolve, reject }) === 1) queueMicrotask(() => this.depart());
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    while (this.trips.size > 0) await Promise.all(this.trips);
    (await this.device?.catch(() => undefined))?.destroy();
    this.device = undefined;
  }

  private depart(): void {
    while (this.waiting.length > 0 && this.trips.size < IN_FLIGHT) {
      let [bytes, work] = [0, 0];
      const overflowing = this.waiting.findIndex(({ batch, shape }, k) => {
        bytes += Math.max(bytesOf(batch), savedBytesOf(batch, shape));
        work += batchWork(batch);
        return k > 0 && (bytes > this.tripBytes || work > this.traits.batchWork);
      });
      const requests = this.waiting.splice(0, overflowing < 0 ? this.waiting.length : overflowing);
      const trip: Promise<void> = this.solveWithRecovery(requests)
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
    if (this.closed) throw new Error('the engine is closed');
    for (let attempt = 0; this.device; attempt++) {
      const opening: Promise<Device> = this.device;
      let device: Device | undefined;
      try {
        device = await opening;
        return await device.solve(batches);
      } catch (error) {
        if (device && !(error instanceof DeviceLostError)) throw error;
        // The trips under way all fail together; the first to notice replaces the device.
        if (this.device !== opening) continue;
        device?.destroy();
        const retry: boolean = attempt === 0 && ++this.losses <= MAX_LOSSES && !this.closed;
        this.device = retry ? openDevice(this.found) : undefined;
        const next = retry ? 'trying a new one' : 'the CPU takes over';
        this.options.onWarning?.(`the GPU device was lost (${(error as Error).message}); ${next}`);
      }
    }
    return undefined;
  }
}

function submitWorkOf({ software }: FoundAdapter): number {
  return SUBMIT_WORK[software ? 'software' : 'hardware'];
}

async function openDevice(found: FoundAdapter): Promise<Device> {
  return new Device(await found.requestDevice(), submitWorkOf(found));
}
