import { checkDestination } from '../io/write-result.js';
import { type Study, writeStudy } from '../studies/study.js';
import { concludeRun } from './messages.js';
import { type ReportFlags, withReport } from './report-flags.js';

/** Checks the outputs, then computes a study, writes it and draws it. `inputs` are the files that it reads. */
export function runStudy(
  flags: ReportFlags,
  inputs: readonly (string | undefined)[],
  compute: () => Promise<Study<object>>,
): Promise<void> {
  return withReport(flags, inputs, async (out) => {
    const destination = { out, force: flags.force, inputs };
    checkDestination(destination, flags.summary);
    const study = await compute();
    await writeStudy(study, destination);
    concludeRun(study.run, flags.summary);
  });
}
