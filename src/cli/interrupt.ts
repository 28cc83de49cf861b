import { say } from './messages.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** How long the work has to tidy up. */
const GRACE_MS = 2000;

/** Runs work that Ctrl-C or a scheduler may stop. It is told to stop, and the process then ends by the same signal. */
export async function interruptible<T>(parting: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const release = () => {
    for (const name of SIGNALS) process.off(name, stop);
  };
  const die = () => process.kill(process.pid, controller.signal.reason);
  function stop(name: NodeJS.Signals): void {
    release();
    controller.abort(name);
    say(parting);
    setTimeout(die, GRACE_MS);
  }
  for (const name of SIGNALS) process.on(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    release();
    if (controller.signal.aborted) die();
  }
}
