// What the crash study demands of the files in a folder.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const isSummary = (name) => name === 's.json';
const isMetadata = (name) => name.endsWith('.meta.json');

/** The content of each file, by its path within the folder. */
export function readFolder(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return new Map(names.sort().map((name) => [name, readFileSync(join(folder, name))]));
}

/** Stands for what another run left under this name. */
export function earlierFile(name, bytes) {
  if (!isMetadata(name)) return Buffer.from(`the earlier ${name}\n`);
  const metadata = JSON.parse(bytes);
  return Buffer.from(JSON.stringify({ ...metadata, spec: { ...metadata.spec, mu: 9 } }));
}

/** Metadata and summaries without what may differ between two runs of the same work. */
function gist(name, bytes) {
  const counts = ({ sets, statuses }) => ({ sets, statuses });
  const value = JSON.parse(bytes);
  return JSON.stringify(isSummary(name) ? counts(value) : { ...value, bytes: undefined, run: counts(value.run) });
}

/** The same rows, whose numbers are as close as two backends at the study's tolerance can be. */
function isClose(found, wanted) {
  const [a, b] = [found, wanted].map((bytes) => bytes.toString().split(/[,\n]/));
  return a.length === b.length && a.every((cell, i) => cell === b[i] || Math.abs(cell - b[i]) < 0.02);
}

/** Whether the bytes are those of the unbroken run. Rows that the CPU took over from a lost device need only be close. */
export function isNew(name, found, { outputs, timed = [] }, wasTakenOver = false) {
  const wanted = outputs.get(name);
  if (!found) return false;
  if (found.equals(wanted)) return true;
  if (timed.includes(name)) {
    const lines = (bytes) => bytes.toString().split('\n').length;
    return lines(found) === lines(wanted) && found.at(-1) === wanted.at(-1);
  }
  if (!isMetadata(name) && !isSummary(name)) return wasTakenOver && isClose(found, wanted);
  try {
    return gist(name, found) === gist(name, wanted);
  } catch {
    return false;
  }
}

/**
 * What is wrong after a fault. Inputs are untouched. An output is as it was, or whole and new. One that was there may
 * be absent only while arrays are being named, when its replacement lies whole beside it.
 */
export function harmIn(files, before, scenario) {
  const changed = [...scenario.inputs].find(([name, bytes]) => !files.get(name)?.equals(bytes));
  if (changed) return `the input ${changed[0]} has changed`;
  for (const name of scenario.outputs.keys()) {
    const [found, earlier] = [files.get(name), before.get(name)];
    if (found && !earlier?.equals(found) && !isNew(name, found, scenario)) return `${name} is neither old nor new`;
    const isWaiting = () =>
      ['partial', 'partial.new'].some((end) => isNew(name, files.get(`${name}.${end}`), scenario));
    if (earlier && !found && !(scenario.outputs.has('r.npy') && isWaiting())) return `${name} is lost`;
  }
  return undefined;
}

/** What is wrong once the run has been finished: the folder holds the files of an unbroken run, and no others. */
export function differenceIn(files, scenario, wasTakenOver) {
  const stray = [...files.keys()].find((name) => !scenario.inputs.has(name) && !scenario.outputs.has(name));
  const wrong = [...scenario.outputs.keys()].find((name) => !isNew(name, files.get(name), scenario, wasTakenOver));
  return (stray && `${stray} is left over`) ?? (wrong && `${wrong} differs from that of an unbroken run`);
}
