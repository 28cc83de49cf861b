// Rewrites sweeps/spec.schema.json from the built package.
import { writeFileSync } from 'node:fs';
import { specSchema } from '../dist/sets/spec-schema.js';

writeFileSync(
  new URL('../sweeps/spec.schema.json', import.meta.url),
  `${JSON.stringify(specSchema.toJSONSchema(), null, 2)}\n`,
);
