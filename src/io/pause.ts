/** Lets timers and the process's signals through, which work that never waits would starve, and stops if told to. */
export async function pause(signal?: AbortSignal): Promise<void> {
  await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
  signal?.throwIfAborted();
}

const PACE_MS = 20;

/** Visits the items in turn, with a pause whenever the visits have gone on for a while. */
export async function paced<Item>(
  items: Iterable<Item>,
  visit: (item: Item) => void,
  signal?: AbortSignal,
): Promise<void> {
  let due = performance.now() + PACE_MS;
  for (const item of items) {
    visit(item);
    if (performance.now() < due) continue;
    await pause(signal);
    due = performance.now() + PACE_MS;
  }
}
