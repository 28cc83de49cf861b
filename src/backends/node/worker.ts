// A thread of the pool. It prices whole tasks, and sends the batches of a `gpu` backend to the thread that owns the device.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { Batch, BatchResult, Traits } from '../backend.js';
import { cpu, reference } from '../local.js';
import { type Losable, priceOn } from '../takeover.js';
import { buffersIn, errorOf, type FromThread, failureOf, type ToThread, unpackSets } from './messages.js';

interface Waiting {
  readonly batch: Batch;
  resolve(result: BatchResult | undefined): void;
  reject(error: Error): void;
}

const port = parentPort as MessagePort;
const traits: Traits = workerData;
const running = new Map<number, AbortController>();
const sent = new Map<number, Waiting[]>();
const gathered: Waiting[] = [];
let messages = 0;

function send(message: FromThread): void {
  port.postMessage(message, buffersIn(message));
}

function sendGathered(): void {
  const waiting = gathered.splice(0);
  sent.set(++messages, waiting);
  send({ kind: 'batches', id: messages, batches: waiting.map(({ batch }) => batch) });
}

/** The tables of a batch go with it, but the engine reads its systems again. */
const relay: Losable = {
  traits,
  solve: (batch) =>
    new Promise((resolve, reject) => {
      const copy = { ...batch, systems: batch.systems.slice() };
      if (gathered.push({ batch: copy, resolve, reject }) === 1) queueMicrotask(sendGathered);
    }),
};
const backend = { gpu: relay, cpu, reference }[traits.name];

port.on('message', async (message: ToThread) => {
  const { id } = message;
  if (message.kind === 'cancel') {
    running.get(id)?.abort();
  } else if (message.kind === 'solved') {
    const { results } = message;
    for (const [k, { resolve, reject }] of (sent.get(id) ?? []).entries()) {
      if (Array.isArray(results)) resolve(results[k]);
      else reject(errorOf(results));
    }
    sent.delete(id);
  } else {
    const stop = new AbortController();
    running.set(id, stop);
    relay.isLost = message.isLost;
    const priced = await priceOn(backend, { ...message.rest, sets: unpackSets(message.sets) }, stop.signal).catch(
      failureOf,
    );
    running.delete(id);
    send({ kind: 'priced', id, priced });
  }
});
