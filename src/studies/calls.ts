// The calls on a long-lived engine. Nothing here needs Node.
import type { SolverOptions } from '../engine/types.js';
import { InputError } from '../errors.js';

/** These choose the backends, so no call can change them. */
const FIXED = ['backend', 'threads', 'workgroup', 'adapter'] as const;

/** A call's options laid over those that its engine was opened with. */
export function overDefaults<Options extends SolverOptions>(defaults: SolverOptions, given?: Options): Options {
  const fixed = FIXED.find((name) => given?.[name] !== undefined && given[name] !== defaults[name]);
  if (fixed) throw new InputError(`${fixed} is chosen when the engine is opened, so give it to openEngine`);
  const own = Object.entries(given ?? {}).filter(([, value]) => value !== undefined);
  return { ...defaults, ...(Object.fromEntries(own) as Options) };
}

/** The calls in progress, which closing waits for. */
export class Calls {
  private readonly pending = new Set<Promise<unknown>>();
  private isClosed = false;

  async run<T>(call: () => Promise<T>): Promise<T> {
    if (this.isClosed) throw new Error('the engine is closed');
    const result = call();
    this.pending.add(result);
    try {
      return await result;
    } finally {
      this.pending.delete(result);
    }
  }

  /** Each step is a call of its own, so that a reader who has walked away holds nothing up. */
  async *iterate<T>(start: () => AsyncGenerator<T>): AsyncGenerator<T> {
    const items = start();
    const next = () => items.next();
    try {
      for (let step = await this.run(next); !step.done; step = await this.run(next)) yield step.value;
    } finally {
      await items.return(undefined);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.allSettled(this.pending);
  }
}
