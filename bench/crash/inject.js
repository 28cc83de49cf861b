// Loaded into a run by NODE_OPTIONS. It counts the calls that change the disk and the submits to the GPU, and brings
// about the fault that CRASH_FAULT describes at one of them. It writes what happened to the file CRASH_LOG.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';

/** The clock runs this much faster, so that a short run has the checkpoints and syncs of a long one. */
const HASTE = 40;

const { kind, at, share } = JSON.parse(process.env.CRASH_FAULT);
const real = { ...fs };
const logFile = fs.openSync(process.env.CRASH_LOG, 'a');
const log = (event) => kind !== 'size limit' && real.writeSync(logFile, `${event}\n`);

function hasten() {
  const now = performance.now.bind(performance);
  performance.now = () => HASTE * now();
}

function watchDisk() {
  let calls = 0;
  let isInside = false;
  let isFull = false;
  function strike(name, [file, data, options]) {
    log('call');
    if (calls++ === at && kind !== 'device loss') {
      // A write that is cut short leaves its first part behind.
      if (name === 'writeFileSync' && kind !== 'stop') {
        const bytes = Buffer.from(data);
        real.writeFileSync(file, bytes.subarray(0, Math.floor(share * bytes.length)), options);
      }
      if (kind === 'full disk') isFull = true;
      else process.kill(process.pid, kind === 'kill' ? 'SIGKILL' : 'SIGTERM');
    } else if (isFull && name === 'writeFileSync') real.writeFileSync(file, '', options);
    if (isFull && (name === 'fdatasyncSync' || (name === 'writeFileSync' && data.length > 0))) {
      throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
    }
  }
  for (const name of ['writeFileSync', 'renameSync', 'rmSync', 'ftruncateSync', 'fdatasyncSync', 'chmodSync']) {
    fs[name] = (...args) => {
      if (isInside || (name === 'rmSync' && !real.existsSync(args[0]))) return real[name](...args);
      isInside = true;
      try {
        strike(name, args);
        return real[name](...args);
      } finally {
        isInside = false;
      }
    };
  }
  syncBuiltinESMExports();
}

/** `share` decides whether only one device is lost, or every later one too. */
function watchDevice({ GPUAdapter }) {
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (...request) {
    const device = await requestDevice.apply(this, request);
    const submit = device.queue.submit.bind(device.queue);
    device.queue.submit = (commands) => {
      // The log does the counting, since a new device may be in a new process.
      const earlier = real.readFileSync(process.env.CRASH_LOG, 'utf8').split('submit\n').length - 1;
      log('submit');
      if (kind !== 'device loss' || earlier < at || (earlier > at && share < 0.5)) return submit(commands);
      log('lost');
      device.destroy();
    };
    return device;
  };
}

const { dlopen } = process;
process.dlopen = (module, ...rest) => {
  dlopen.call(process, module, ...rest);
  if (module.exports.globals?.GPUAdapter) watchDevice(module.exports.globals);
};
if (isMainThread && process.ppid === Number(process.env.CRASH_PARENT)) {
  hasten();
  watchDisk();
}
