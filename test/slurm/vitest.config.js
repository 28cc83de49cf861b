// For .ci/slurm, which starts the cluster that these tests need.
import { defineConfig } from 'vitest/config';

export default defineConfig({ test: { include: ['test/slurm/*.slurm.ts'], testTimeout: 120_000 } });
