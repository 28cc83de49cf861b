import type { Chart } from '../../report/charts/chart.js';
import type { Row } from '../../report/data.js';
import { element } from '../../report/page/dom.js';
import { download, Figure } from '../../report/page/figure.js';
import { commandOf, type JobName } from '../jobs.js';
import type { Settings } from '../state.js';
import { csvOf, type Scene } from './result.js';

/** The buttons that give a scene's data and its command, and the line that shows the command. */
export function exporters(name: string, current: () => Scene | undefined) {
  const line = element('code', { className: 'command', hidden: true });
  const update = () => {
    const scene = current();
    line.textContent = scene ? commandOf(scene.job, scene.settings.backend) : '';
  };
  const saveCsv = () => {
    const scene = current();
    if (scene) download(`${name}.csv`, 'text/csv', csvOf(scene));
  };
  const command = element(
    'button',
    { title: 'Show and copy the command that makes these numbers', ariaExpanded: 'false' },
    'Command',
  );
  command.onclick = () => {
    line.hidden = !line.hidden;
    command.ariaExpanded = String(!line.hidden);
    // Where the clipboard is refused, the line is still there to select.
    if (!line.hidden) navigator.clipboard?.writeText(line.textContent ?? '').catch(() => {});
  };
  return {
    buttons: [element('button', { title: 'Save these numbers as CSV', onclick: saveCsv }, 'CSV'), command],
    line,
    update,
  };
}

/** What shows the results of one job. */
export interface Display {
  readonly job: JobName;
  readonly element: HTMLElement;
  show(scene: Scene): void;
  /** Says why there is nothing to show. */
  fail(message: string): void;
}

/** A figure that draws a job's latest result. */
export class Picture implements Display {
  readonly element: HTMLElement;
  private readonly figure: Figure;
  private readonly fault = element('p', { className: 'fault', role: 'alert' });
  private readonly exports: ReturnType<typeof exporters>;
  private scene?: Scene;

  constructor(
    name: string,
    readonly job: JobName,
    private readonly chartOf: (scene: Scene) => Chart,
    controls?: HTMLElement,
  ) {
    this.figure = new Figure(name);
    this.exports = exporters(name, () => this.scene);
    this.element = Object.assign(this.figure.element, { id: `${name}-picture` });
    this.figure.tools.prepend(...(controls ? [controls] : []));
    this.figure.tools.append(...this.exports.buttons);
    this.figure.tools.before(this.fault);
    this.element.append(this.exports.line);
  }

  /** Calls `pick` with the row that is clicked. A finger is left free to read values and to scroll. */
  onPick(pick: (row: Row, settings: Settings) => void): void {
    this.element.addEventListener('pointerup', ({ pointerType, button, target }) => {
      const row = pointerType === 'mouse' && button === 0 ? this.figure.rowUnderPointer(target) : undefined;
      if (row && this.scene) pick(row, this.scene.settings);
    });
  }

  show(scene: Scene): void {
    this.scene = scene;
    this.fault.textContent = '';
    this.figure.show(this.chartOf(scene));
    this.exports.update();
  }

  fail(message: string): void {
    this.scene = undefined;
    this.fault.textContent = `This could not be solved: ${message}`;
    this.figure.clear();
    this.exports.update();
  }
}
