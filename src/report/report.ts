import { extname } from 'node:path';
import { InputError } from '../errors.js';
import { metadataPath } from '../io/metadata.js';
import { checkOutputs } from '../io/paths.js';
import { pause } from '../io/pause.js';
import type { TableOptions } from '../io/tables/options.js';
import { writeWhole } from '../io/whole-file.js';

export interface ReportOptions extends TableOptions {
  /** The .html file for a self-contained page. */
  readonly page?: string;
  /** The .svg file for the main chart. */
  readonly plot?: string;
  /** Allows existing files to be replaced. */
  readonly force?: boolean;
  /** The page's heading. The result's file name by default. */
  readonly title?: string;
  /** The columns that the plot shows: its value, and the inputs across and up. */
  readonly value?: string;
  readonly x?: string;
  readonly y?: string;
  /** Stops the work, with the signal's reason as the error, and leaves every file as it was. */
  readonly signal?: AbortSignal;
}

/** Throws an InputError unless the page and the plot can be written. */
export function checkReport({ page, plot, force }: ReportOptions, inputs: readonly (string | undefined)[]): void {
  if (page !== undefined && !/^\.html?$/i.test(extname(page))) {
    throw new InputError(`the name of a report must end in .html, and ${page} does not`);
  }
  if (plot !== undefined && extname(plot).toLowerCase() !== '.svg') {
    throw new InputError(`the name of a plot must end in .svg, and ${plot} does not`);
  }
  checkOutputs([page, plot], { force, inputs });
}

/** Draws a result of any command, in any format and of any size, as a page, a plot or both. */
export async function report(result: string, options: ReportOptions): Promise<void> {
  const { page, plot, value, x, y } = options;
  const choices = new Map(
    Object.entries({ value, x, y }).flatMap(([key, id]) => (id === undefined ? [] : [[key, id]])),
  );
  if (page === undefined && plot === undefined) throw new InputError('a report needs a page or a plot to write');
  if (plot === undefined && choices.size > 0)
    throw new InputError('--value, --x and --y choose what --plot shows; add --plot');
  checkReport(options, [result, metadataPath(result)]);

  const [{ openSource }, { digest }] = await Promise.all([import('./source.js'), import('./digest.js')]);
  const data = await digest(await openSource(result, options));
  const svg = plot && (await import('./svg.js')).renderSvg(data, choices);
  const html = page && (await import('./html.js')).renderPage(data);
  await pause(options.signal);
  if (plot && svg) writeWhole(plot, svg);
  if (page && html) writeWhole(page, html);
}
