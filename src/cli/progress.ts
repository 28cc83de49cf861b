import type { SingleBar } from 'cli-progress';

/** Runs that end sooner than this never load the bar. */
const DELAY_MS = 500;

/**
 * Runs `work`, which reports how far it has come, with a progress bar and the time remaining where standard error is a
 * terminal.
 */
export async function withProgress<T>(
  work: (onProgress: (done: number, total: number) => void) => Promise<T>,
  unit = 'sets',
): Promise<T> {
  if (!process.stderr.isTTY) return work(() => {});
  const began = performance.now();
  let bar: Promise<SingleBar> | undefined;
  try {
    return await work((done, total) => {
      if (performance.now() - began < DELAY_MS) return;
      bar ??= startBar(done, total, unit);
      bar.then((shown) => {
        shown.setTotal(total);
        shown.update(done);
      });
    });
  } finally {
    (await bar)?.stop();
  }
}

async function startBar(done: number, total: number, unit: string): Promise<SingleBar> {
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const format = `{bar} {percentage}%  {value}/{total} ${unit}  {eta_formatted} left`;
  const options = { format, barsize: 30, etaBuffer: 200, clearOnComplete: true, linewrap: true };
  const bar = new SingleBar(options, Presets.shades_classic);
  bar.start(total, done);
  return bar;
}
