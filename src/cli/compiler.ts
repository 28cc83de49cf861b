// Each thread compiles the engine afresh, which takes about a sixth of a run of a few seconds. These settings make V8
// optimise fewer functions, and with less copying. They hold for the whole process, so only the command uses them.
const FLAGS = '--interrupt-budget=600000 --no-turbo-loop-peeling --max-inlined-bytecode-size=200';
/** That of Node 20. Later ones have other flags, and a cheaper compiler to begin with. */
const V8_VERSION = '11.';

/** Waits for the first thread, since a change of flags makes Node's own modules load more slowly. */
export function compileLess(): void {
  if (!process.versions.v8.startsWith(V8_VERSION)) return;
  process.once('worker', async () => (await import('node:v8')).setFlagsFromString(FLAGS));
}
