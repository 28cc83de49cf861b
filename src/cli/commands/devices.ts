import type { Command } from 'commander';
import { type DeviceInfo, devices } from '../../backends/node/devices.js';
import { addExamples } from '../flags.js';

const NAME_WIDTH = 19;

function describe(device: DeviceInfo): string {
  const name = (device.route ? `${device.backend} (${device.route})` : device.backend).padEnd(NAME_WIDTH);
  const indent = ' '.repeat(NAME_WIDTH);
  if (!device.available) return `${name}missing: ${device.reason}\n${indent}to get it, ${device.remedy}`;
  const choices = [];
  if (device.chosenBy.length > 0) choices.push(`--backend ${device.chosenBy.join(' or ')}`);
  if (device.adapter) choices.push(`--adapter ${device.adapter}`);
  return `${name}${device.description}\n${indent}taken by ${choices.join(', and by ')}`;
}

export function define(command: Command): void {
  command.option('--json', 'print JSON');
  addExamples(command, 'liqsweep devices');
  command.action(async ({ json }: { json?: boolean }) => {
    const found = await devices();
    console.log(json ? JSON.stringify(found, null, 2) : found.map(describe).join('\n'));
  });
}
