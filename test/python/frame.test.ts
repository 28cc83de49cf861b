// Runs the manual's Python example. It needs a Python with pandas, which PYTHON names if it is not Debian's.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BINARY, workspace } from '../support/cli.js';
import { readPage } from '../support/manual.js';

const EXAMPLE = /^```python\n(.*?)^```/ms.exec(readPage('docs/books.md'))[1];

/** Runs the example and then `code`, where npx finds the built command, and parses the last line printed. */
function runAfterExample(code) {
  const { folder, path } = workspace({ 'package.json': '{}', 'example.py': `${EXAMPLE}\n${code}\n` });
  mkdirSync(path('node_modules/.bin'), { recursive: true });
  const launcher = `#!/bin/sh\nexec "${process.execPath}" "${BINARY}" "$@"\n`;
  writeFileSync(path('node_modules/.bin/liqsweep'), launcher, { mode: 0o755 });
  const options = { cwd: folder, encoding: 'utf8', env: { ...process.env, npm_config_offline: 'true' } };
  const { status, stdout, stderr, error } = spawnSync(
    process.env.PYTHON ?? '/usr/bin/python3',
    ['example.py'],
    options,
  );
  expect(status, `${error ?? stderr}`).toBe(0);
  return JSON.parse(stdout.trim().split('\n').at(-1));
}

test('a frame goes in through standard input, and comes back priced', () => {
  expect(runAfterExample('print(priced.to_json(orient="records"))')).toMatchObject([
    { payoff: 'put', p: expect.closeTo(1.177112, 3), status: 'ok', qty: 1 },
    { payoff: 'call', p: expect.closeTo(2.8183092, 3), status: 'ok', qty: 2 },
  ]);
});

test("pandas' dates, truth values and missing cells arrive as they were meant", () => {
  const rows = runAfterExample(`
dated = pd.DataFrame({
    "is_call": [False, True],
    "strike": [90.0, 105.0],
    "expiry": pd.to_datetime(["2026-03-16", "2027-01-02"]),
    "desk": ["Zürich", None],
})
print(price(dated, "--date", "2026-01-02").to_json(orient="records"))`);
  expect(rows).toMatchObject([
    { payoff: 'put', maturity: 0.2, desk: 'Zürich' },
    { payoff: 'call', maturity: 1, desk: null },
  ]);
});
