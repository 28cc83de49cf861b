// Sends the jobs of the current settings to the workers, and their results to the displays.
import { curveJobs, type Job, type JobName, mapJobs } from '../jobs.js';
import type { Settings } from '../state.js';
import type { Reply } from '../worker/messages.js';
import { Lane } from './lane.js';
import type { Display } from './picture.js';
import { type Result, resultOf } from './result.js';

/** A job's outcome: its result, or why it has none. */
interface Outcome {
  readonly key: string;
  readonly result: Result | string;
  readonly settings: Settings;
  readonly warnings: readonly string[];
}

/** The curves and the heat map have a worker each, so that a long sweep never holds the curves back. */
export class Board {
  private readonly lanes: readonly [Lane, (settings: Settings) => Job[]][];
  private readonly outcomes = new Map<JobName, Outcome>();
  /** For each name, the keys of the jobs now wanted. The last is final. */
  private wanted = new Map<JobName, string[]>();
  private settings?: Settings;
  private readonly due = new Set<Display>();

  /** `listen` hears of every reply, and of the result if it is a final one. */
  constructor(
    script: string,
    private readonly displays: readonly Display[],
    private readonly listen: (final?: Result) => void,
  ) {
    this.lanes = [curveJobs, mapJobs].map((jobsOf) => [new Lane(script, this.receive.bind(this)), jobsOf]);
  }

  /** Without settings, it stops the work. */
  solve(settings?: Settings): void {
    this.settings = settings;
    this.wanted = new Map();
    for (const [lane, jobsOf] of this.lanes) {
      const jobs = settings ? jobsOf(settings) : [];
      for (const job of jobs) this.wanted.set(job.name, [...(this.wanted.get(job.name) ?? []), keyOf(job, settings)]);
      lane.request(jobs, settings);
    }
    for (const { element } of this.displays) element.ariaBusy = String(settings !== undefined);
    // What is already solved may still look different, as the map does when its marker moves.
    this.redraw(({ job }) => this.isCurrent(job));
  }

  /** What the jobs now shown have warned of, each once. */
  warnings(): string[] {
    return this.settings ? [...new Set([...this.outcomes.values()].flatMap(({ warnings }) => warnings))] : [];
  }

  redraw(which: (display: Display) => boolean = () => true): void {
    const isIdle = this.due.size === 0;
    for (const display of this.displays.filter(which)) this.due.add(display);
    if (isIdle && this.due.size > 0) setTimeout(() => this.drawNext());
  }

  private isCurrent(name: JobName): boolean {
    return this.wanted.get(name)?.includes(this.outcomes.get(name)?.key ?? '') ?? false;
  }

  private receive(job: Job, settings: Settings, reply: Reply): void {
    const key = keyOf(job, settings);
    const result = 'fault' in reply ? reply.fault : resultOf(job, reply);
    this.outcomes.set(job.name, { key, result, settings, warnings: reply.warnings });
    this.listen(typeof result !== 'string' && key === this.wanted.get(job.name)?.at(-1) ? result : undefined);
    this.redraw((display) => display.job === job.name);
  }

  /** Draws one display at a time, so that input gets its turn between them. */
  private drawNext(): void {
    const display = this.displays.find((each) => this.due.has(each)) as Display;
    this.due.delete(display);
    if (this.due.size > 0) setTimeout(() => this.drawNext());
    const outcome = this.outcomes.get(display.job);
    if (!outcome || !this.settings) return;
    const { key, result } = outcome;
    const settings = this.isCurrent(display.job) ? this.settings : outcome.settings;
    display.element.ariaBusy = String(key !== this.wanted.get(display.job)?.at(-1));
    if (typeof result === 'string') display.fail(result);
    else display.show({ ...result, settings });
  }
}

function keyOf(job: Job, settings?: Settings): string {
  return JSON.stringify([job, settings?.backend]);
}
