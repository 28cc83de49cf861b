// The worker's script: the engine, off the page's thread.
import { openWebHost } from '../../backends/web.js';
import type { Engine } from '../../engine/types.js';
import { pause } from '../../io/pause.js';
import { setAt } from '../../model/set-columns.js';
import { planWebSurfaces, planWebSweep, type WebSpec } from '../../studies/web-plan.js';
import type { Job } from '../jobs.js';
import type { Reply, Request, Solved } from './messages.js';

interface Opened {
  readonly host: Awaited<ReturnType<typeof openWebHost>>;
  readonly warnings: string[];
}

const hosts = new Map<Request['backend'], Promise<Opened>>();
let latest = new AbortController();

async function open(backend: Request['backend']): Promise<Opened> {
  const warnings: string[] = [];
  const onWarning = (message: string) => void warnings.push(message);
  const host = await openWebHost({ backend, onWarning }).catch((error: Error) => {
    if (backend !== 'gpu') throw error;
    onWarning(`WebGPU did not open here, so the page runs on the processor: ${error.message}`);
    return openWebHost({ backend: 'cpu', onWarning });
  });
  return { host, warnings };
}

/** The table that `sweep` or `surface` would write. */
async function solve(engine: Engine, spec: WebSpec): Promise<Solved['columns']> {
  const surface = spec.time === undefined ? undefined : await planWebSurfaces(spec);
  const points = surface?.request.times.flatMap((time) => surface.request.spots.map((spot) => ({ spot, time }))) ?? [
    {},
  ];
  const columns: Record<string, (number | string)[]> = {};
  const add = (name: string, cell: number | string) => {
    columns[name] ??= [];
    columns[name].push(cell);
  };
  for await (const { start, sets, prices } of (surface ?? planWebSweep(spec)).chunks(engine)) {
    for (let row = 0; row < sets.count; row++) {
      const set = { index: start + row, ...setAt(sets, row) };
      for (const point of points) for (const [name, cell] of Object.entries({ ...set, ...point })) add(name, cell);
    }
    const { p, q, error, status } = prices;
    const extras = Object.fromEntries((spec.with ?? []).map((name) => [name, prices.extras[name] ?? []]));
    for (const [name, cells] of Object.entries({ p, q, error, status, ...extras })) {
      for (const cell of cells) add(name, cell);
    }
  }
  return columns;
}

async function outcomeOf({ spec, verify }: Job, opening: Promise<Opened>, signal: AbortSignal) {
  const warnings: string[] = [];
  const onWarning = (message: string) => void warnings.push(message);
  try {
    const opened = await opening;
    const began = performance.now();
    const engine = opened.host.engine({ tol: spec.tol, verify, signal, onWarning });
    const columns = await solve(engine, { ...spec, signal, onWarning }).finally(() => engine.close());
    const report = engine.report();
    if (report.mismatches.length > 0) onWarning('The f64 reference disagrees with some results. Do not rely on them.');
    return {
      warnings: [...opened.warnings, ...warnings],
      columns,
      report,
      seconds: (performance.now() - began) / 1000,
    };
  } catch (error) {
    return { warnings, fault: error instanceof Error ? error.message : String(error) };
  }
}

async function serve({ id, backend, jobs }: Request, signal: AbortSignal): Promise<void> {
  const opening = hosts.get(backend) ?? open(backend);
  hosts.set(backend, opening);
  for (const [at, job] of jobs.entries()) {
    const outcome = await outcomeOf(job, opening, signal);
    if (signal.aborted) return;
    postMessage({ id, at, ...outcome } satisfies Reply);
    // A newer request gets its turn here.
    await pause();
    if (signal.aborted) return;
  }
}

self.onmessage = ({ data }: MessageEvent<Request>) => {
  latest.abort();
  latest = new AbortController();
  serve(data, latest.signal);
};
