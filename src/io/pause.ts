/** Lets timers and the process's signals through, which work that never waits would starve, and stops if told to. */
export async function pause(signal?: AbortSignal): Promise<void> {
  await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
  signal?.throwIfAborted();
}
