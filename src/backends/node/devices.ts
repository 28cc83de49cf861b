import { REFERENCE } from '../../engine/engine.js';
import { openEngine } from '../host.js';

/** Something that can solve, or a route to an adapter that found none. */
export type DeviceInfo =
  | {
      readonly available: true;
      readonly backend: 'gpu' | 'cpu' | 'reference';
      /** For `gpu`: how it is reached, which is also a value of LIQSWEEP_ADAPTER. */
      readonly route?: string;
      /** For `gpu`: the value of the option `adapter` that selects it. */
      readonly adapter?: string;
      readonly description: string;
      /** The values of `backend` that take it. */
      readonly chosenBy: readonly string[];
    }
  | {
      readonly available: false;
      readonly backend: 'gpu';
      readonly route: string;
      readonly reason: string;
      readonly remedy: string;
    };

/** The WebGPU adapters found, why any other is missing, and the two backends that need none. */
export async function devices(): Promise<DeviceInfo[]> {
  const adapters = await (await import('./gpu.js')).adapters();
  const found = adapters.filter((adapter) => 'software' in adapter);
  const hardware = found.find(({ software }) => !software);
  const cpu = await openEngine({ backend: 'cpu' });
  await cpu.close();
  return [
    ...adapters.map((adapter): DeviceInfo => {
      if (!('software' in adapter)) return { available: false, backend: 'gpu', ...adapter };
      const chosenBy = adapter === hardware ? ['auto', 'gpu'] : !hardware && adapter === found[0] ? ['gpu'] : [];
      const { route, name, description } = adapter;
      // A name selects the first that has it.
      const isFirst = found.find((each) => each.name === name) === adapter;
      return { available: true, backend: 'gpu', route, adapter: isFirst ? name : route, description, chosenBy };
    }),
    {
      available: true,
      backend: 'cpu',
      description: cpu.report().adapter,
      chosenBy: hardware ? ['cpu'] : ['auto', 'cpu'],
    },
    { available: true, backend: 'reference', description: REFERENCE.adapter, chosenBy: ['reference'] },
  ];
}
