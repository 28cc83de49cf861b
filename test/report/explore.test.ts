// What the live page does without a browser: its file, its state and its address.
import { describe, expect, test } from 'vitest';
import { commandOf, curveJobs } from '../../dist/explore/jobs.js';
import { addressOf, readAddress } from '../../dist/explore/page/address.js';
import { readState, stateOf } from '../../dist/explore/state.js';
import { explore } from '../../dist/index.js';
import { workspace } from '../support/cli.js';

const openingOf = (html) => JSON.parse(/id="data">(.*?)<\/script>/.exec(html)[1]);

describe('the file', () => {
  test("opens on a spec's middle values, and maps its first two ranges", async () => {
    const { path, text } = workspace({
      'study.yaml': 'sigma: lin:0.1:0.5:5\ngamma: log:0.01:100\nnu01: 1,2,3\nstrike: 50\n',
    });
    const warnings = [];
    const onWarning = (message) => warnings.push(message);
    await explore({ spec: path('study.yaml'), maturity: '6m', out: path('live.html'), onWarning });
    expect(openingOf(text('live.html'))).toEqual({
      ...{ sigma: '0.3', gamma: '1', nu01: '2', strike: '50', maturity: '0.5' },
      ...{ x: 'sigma', xrange: 'lin:0.1:0.5', y: 'gamma', yrange: 'log:0.01:100' },
    });
    expect(warnings).toEqual(['nu01 has several values; the page opens on 2']);
  });

  test.each([
    [{ out: 'live.csv' }, /must end in \.html/],
    [{ out: 'taken.html' }, /--force/],
    [{ out: 'live.html', sigma: -1 }, /sigma must be at least 0/],
    [{ out: 'live.html', payoff: 'digital-put', exercise: 'american' }, /only a call or a put/],
  ])('is not written for %o', async (options, message) => {
    const { path, list, text } = workspace({ 'taken.html': 'mine' });
    await expect(explore({ ...options, out: path(options.out) })).rejects.toThrow(message);
    expect([list(), text('taken.html')]).toEqual([['taken.html'], 'mine']);
  });
});

describe('the address', () => {
  test('gives back any text, and takes a plus sign as one', () => {
    const state = stateOf({ payoff: 'call@1-2*call@2+call@3', sigma: '20 %', exdiv: '<b>&x=#é', value: 'spread' });
    expect(stateOf(readAddress(addressOf(state, stateOf())).given)).toEqual(state);
    expect(readAddress('#exdiv=1@0.2+1@0.7&sigma=20%').given).toEqual({ exdiv: '1@0.2+1@0.7', sigma: '20%' });
  });

  test('has the strike for a spot unless it gives one', () => {
    expect(readState(stateOf(readAddress('#strike=100').given)).settings.set.spot).toBe(100);
  });
});

test.each([
  ['sigma', '0,2'],
  ['gamma', ''],
  ['spot', '0'],
  ['side', 'both'],
  ['exdiv', '5@0.5'],
  ['tol', '1'],
  ['xrange', 'log:0:1'],
  ['y', 'nu01'],
])('%s = "%s" is a fault of its own box', (key, text) => {
  const { settings, faults } = readState(stateOf({ [key]: text }));
  expect([settings, ...faults.keys()]).toEqual([undefined, key]);
});

test('a command quotes what a shell would expand', () => {
  const { settings } = readState(stateOf({ payoff: 'call@1 - 2*call@2' }));
  expect(commandOf(curveJobs(settings)[0], 'gpu')).toMatch(/--payoff "call@1-2\*call@2" .*--backend gpu$/);
});
