import type { Chart } from '../charts/chart.js';
import type { ReportData } from '../data.js';
import { calibrationView } from './calibration.js';
import { cloudView } from './cloud.js';
import { convergenceView } from './convergence.js';
import { gridView } from './grid.js';
import type { Picker } from './picker.js';
import { sensitivityView } from './sensitivity.js';
import { singleView } from './single.js';
import { surfaceView } from './surface.js';

/** The charts that suit a result, the main one first. */
export function chartsOf(data: ReportData, pick: Picker): Chart[] {
  if (data.kind === 'calibration') return calibrationView(data, pick);
  if (data.kind === 'sensitivity') return sensitivityView(data, pick);
  if (data.kind === 'convergence') return convergenceView(data, pick);
  if (data.total === 1) return singleView(data);
  if (data.kind === 'surface') return surfaceView(data, pick);
  return data.axes.length > 0 ? gridView(data, pick) : cloudView(data, pick);
}
