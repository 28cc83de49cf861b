import type { Job } from '../jobs.js';
import type { Settings } from '../state.js';
import type { Reply, Request } from '../worker/messages.js';

/** A request runs this long before a newer one cancels it, or a slider in motion would never see a result. */
const GRACE_MS = 70;

/** A worker that solves the latest of the requests that it is given. */
export class Lane {
  private readonly worker: Worker;
  private sent: { id: number; jobs: readonly Job[]; settings?: Settings } = { id: 0, jobs: [] };
  private wanted = '';
  private graceEnds = 0;
  private timer?: ReturnType<typeof setTimeout>;

  /** `receive` gets each job's reply, with the settings that asked for it. */
  constructor(script: string, receive: (job: Job, settings: Settings, reply: Reply) => void) {
    const pass = (reply: Reply) => {
      const { id, jobs, settings } = this.sent;
      if (reply.id !== id || !settings) return;
      if (reply.at === jobs.length - 1) this.graceEnds = 0;
      receive(jobs[reply.at], settings, reply);
    };
    this.worker = new Worker(script);
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => pass(data);
    this.worker.onerror = ({ message }) => {
      const fault = message || 'the solver did not start';
      for (const at of this.sent.jobs.keys()) pass({ id: this.sent.id, at, warnings: [], fault });
    };
  }

  /** Jobs that are the same as the last are left to run on. */
  request(jobs: readonly Job[], settings?: Settings): void {
    const backend = settings?.backend ?? 'cpu';
    const wanted = JSON.stringify([jobs, backend]);
    if (wanted === this.wanted) return;
    this.wanted = wanted;
    const send = () => {
      this.sent = { id: this.sent.id + 1, jobs, settings };
      this.graceEnds = performance.now() + GRACE_MS;
      this.worker.postMessage({ id: this.sent.id, backend, jobs } satisfies Request);
    };
    clearTimeout(this.timer);
    const wait = this.graceEnds - performance.now();
    if (wait > 0) this.timer = setTimeout(send, wait);
    else send();
  }
}
