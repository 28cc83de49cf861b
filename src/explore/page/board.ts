// Sends the jobs of the current settings to the workers, and their results to the displays.
import { curveJobs, type Job, type JobName, mapJobs } from '../jobs.js';
import type { Settings } from '../state.js';
import type { Reply, Solved } from '../worker/messages.js';
import { Lane } from './lane.js';
import type { Display } from './picture.js';
import { type Result, resultOf } from './result.js';

/** The latest reply under a job's name. */
interface Outcome {
  readonly key: string;
  readonly job: Job;
  readonly settings: Settings;
  readonly reply: Reply;
  /** Made when it is first drawn. */
  result?: Result;
}

/** The curves and the heat map have a worker each, so that a long sweep never holds the curves back. */
export class Board {
  private readonly lanes: readonly [Lane, (settings: Settings) => Job[]][];
  private readonly outcomes = new Map<JobName, Outcome>();
  /** For each name, the keys of the jobs now wanted. The last is final. */
  private wanted = new Map<JobName, string[]>();
  private settings?: Settings;
  private readonly due = new Set<Display>();
  private readonly outOfSight = new Set<Element>();

  /**
   * `displays` are in order of urgency. `listen` is called after every reply, and is given the heat map's final one.
   */
  constructor(
    script: string,
    private readonly displays: readonly Display[],
    private readonly listen: (map?: Solved) => void,
  ) {
    this.lanes = [curveJobs, mapJobs].map((jobsOf) => [new Lane(script, this.receive.bind(this)), jobsOf]);
    const watcher = new IntersectionObserver((entries) => {
      for (const { target, isIntersecting } of entries) this.outOfSight[isIntersecting ? 'delete' : 'add'](target);
      this.redraw(({ element }) => element.ariaBusy === 'true');
    });
    for (const { element } of displays) watcher.observe(element);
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
    return this.settings ? [...new Set([...this.outcomes.values()].flatMap(({ reply }) => reply.warnings))] : [];
  }

  redraw(which: (display: Display) => boolean = () => true): void {
    const isIdle = this.due.size === 0;
    for (const display of this.displays.filter(which)) this.due.add(display);
    if (isIdle && this.due.size > 0) setTimeout(() => this.drawNext());
  }

  private isCurrent(name: JobName): boolean {
    return this.wanted.get(name)?.includes(this.outcomes.get(name)?.key ?? '') ?? false;
  }

  private isFinal(name: JobName): boolean {
    return this.isCurrent(name) && this.outcomes.get(name)?.key === this.wanted.get(name)?.at(-1);
  }

  private receive(job: Job, settings: Settings, reply: Reply): void {
    this.outcomes.set(job.name, { key: keyOf(job, settings), job, settings, reply });
    this.listen(job.name === 'map' && this.isFinal('map') && 'report' in reply ? reply : undefined);
    this.redraw((display) => display.job === job.name);
  }

  /** Draws one display at a time, so that input gets its turn between them. One out of sight waits for its final result. */
  private drawNext(): void {
    const due = this.displays.filter((each) => this.due.has(each));
    const display = due.find(({ element }) => !this.outOfSight.has(element)) ?? due[0];
    this.due.delete(display);
    if (this.due.size > 0) setTimeout(() => this.drawNext());
    const outcome = this.outcomes.get(display.job);
    const isFinal = this.isFinal(display.job);
    if (!outcome || !this.settings || (!isFinal && this.outOfSight.has(display.element))) return;
    display.element.ariaBusy = String(!isFinal);
    if ('fault' in outcome.reply) display.fail(outcome.reply.fault);
    else {
      outcome.result ??= resultOf(outcome.job, outcome.reply);
      display.show({ ...outcome.result, settings: this.isCurrent(display.job) ? this.settings : outcome.settings });
    }
  }
}

function keyOf(job: Job, settings?: Settings): string {
  return JSON.stringify([job, settings?.backend]);
}
