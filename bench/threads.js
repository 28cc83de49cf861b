// Preloaded into a run, this prints its main thread's processor time and its peak memory as it ends. Linux only.
import { readFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

function report() {
  const [nanoseconds] = readFileSync(`/proc/self/task/${process.pid}/schedstat`, 'utf8').split(' ');
  const all = process.cpuUsage();
  const used = {
    main: nanoseconds / 1e9,
    all: (all.user + all.system) / 1e6,
    megabytes: process.resourceUsage().maxRSS / 1024,
  };
  console.error(`used ${JSON.stringify(used)}`);
}

if (isMainThread) process.on('exit', report);
