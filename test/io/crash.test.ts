import { expect, test } from 'vitest';
import { crashStudy } from '../../bench/crash/study.js';

test('no kill, full disk or lost device costs a row or harms an earlier file, in any command that writes', async () => {
  const { counts, failures } = await crashStudy({ faults: 16, seed: 1, quick: true });
  expect(failures).toEqual([]);
  const kinds = Object.values(counts).flatMap(Object.keys);
  expect(kinds).toEqual(expect.arrayContaining(['kill', 'full disk', 'device loss']));
});
