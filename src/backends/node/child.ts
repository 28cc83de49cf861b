// A process that holds one device for its parent, and ends when the parent lets go of it or is gone.
import type { AdapterInfo } from '../gpu/adapter.js';
import { openDevice } from '../gpu/backend.js';
import { type Device, DeviceLostError, type ShapedBatch } from '../gpu/device.js';
import { chooseAdapter, infoOf, listAdapters, type Wish } from './adapters.js';
import { type Failure, failureOf } from './messages.js';

let device: Device | undefined;

const CALLS = {
  list: listAdapters,
  async open(wish: Wish): Promise<{ adapter: AdapterInfo; limits: Device['limits'] } | undefined> {
    const found = await chooseAdapter(wish);
    if (!found) return undefined;
    device = await openDevice(found);
    return { adapter: infoOf(found), limits: device.limits };
  },
  solve: (batches: readonly ShapedBatch[]) => (device as Device).solve(batches),
};

export type Calls = typeof CALLS;

export interface Question {
  readonly id: number;
  readonly call: keyof Calls;
  readonly argument: unknown;
}

export interface Answer {
  readonly id: number;
  readonly value?: unknown;
  readonly failure?: Failure & { readonly isLoss: boolean };
}

function leave(): void {
  device?.destroy();
  process.exit();
}

process.on('message', async ({ id, call, argument }: Question) => {
  const answer: Answer = await CALLS[call](argument as never).then(
    (value) => ({ id, value }),
    (error) => ({ id, failure: { ...failureOf(error), isLoss: error instanceof DeviceLostError } }),
  );
  process.send?.(answer, undefined, undefined, (error) => error && leave());
});
process.on('disconnect', leave);
// Ctrl-C reaches the whole group, and what it means is the parent's to decide.
process.on('SIGINT', () => {});
if (!process.connected) leave();
