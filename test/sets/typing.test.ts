// Flags and specs as a newcomer types them.
import { Command } from 'commander';
import { describe, expect, test, vi } from 'vitest';
import { withUsualFlags } from '../../src/cli/arguments.js';
import { define } from '../../src/cli/commands/sweep.js';
import { price } from '../../src/index.js';
import { parseCsv, workspace } from '../support/cli.js';
import { openAloud } from '../support/sets.js';

const openSpec = (text) => openAloud({ spec: workspace({ 's.yaml': text }).path('s.yaml') });

function usual(line) {
  const command = new Command('sweep');
  define(command);
  const quiet = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  try {
    return withUsualFlags(command, line.split(' ')).join(' ');
  } finally {
    quiet.mockRestore();
  }
}

describe('flags', () => {
  test.each([
    ['--vol 20% --type=P --qty 2', '--sigma 20% --payoff P --quantity 2'],
    ['-S 100 -K 90 -r -0.01 --days 30,lin:60:90:2', '--spot 100 --strike 90 --rate -0.01 --maturity 30d,lin:60d:90d:2'],
    ['--out --vol --tol 1e-4 spec.yaml', '--out --vol --tol 1e-4 spec.yaml'],
  ])('%s is %s', (typed, meant) => {
    expect(usual(typed)).toBe(meant);
  });

  test.each([
    ['--volatilty 0.2', 'did you mean --sigma?'],
    ['--put', 'give --payoff put'],
    ['--input book.csv', 'give --sets FILE'],
    ['--sigma 0.1, 0.2 0.3', 'write --sigma 0.1,0.2,0.3'],
    ['--sigma --gamma 1', '--sigma needs a value'],
  ])('%s is explained', (typed, message) => {
    expect(() => usual(typed)).toThrow(message);
  });

  test('the command warns of a flag given twice, and its help says what p and q are', () => {
    const { run } = workspace();
    const { stdout, stderr } = run('sweep --vol 0.2 --sigma 0.4 --backend cpu');
    expect([parseCsv(stdout)[0].sigma, stderr]).toEqual([0.4, expect.stringContaining('--sigma is given twice')]);
    expect(run('sweep --help').stdout).toMatch(/p +the price .* liquid\n +q +its price during a shock/);
  });
});

describe('values', () => {
  test.each([
    [{ sigma: '0.1:0.5:5' }, 'sigma', [0.1, 0.2, 0.3, 0.4, 0.5]],
    [{ vol: '[10%, 12.5%]' }, 'sigma', [0.1, 0.125]],
    [{ r: '25bp' }, 'rate', [0.0025]],
    [{ maturity: '73d,3m,1y6m' }, 'maturity', [0.2, 0.25, 1.5]],
    [{ expiry: '2026-03-16,2 Jan 2027', date: '2026-01-02' }, 'maturity', [0.2, 1]],
    [{ type: 'C,p,Binary Put' }, 'payoff', ['call', 'put', 'digital-put']],
    [{ side: 'long,Sell' }, 'side', ['buyer', 'writer']],
    [{ strike: '95,100', spot: 100 }, 'strike', [95, 100]],
  ])('%j is read without a warning', async (options, name, values) => {
    const { sets, warnings } = await openAloud(options);
    expect([sets.map((set) => set[name]), warnings]).toEqual([values, []]);
  });

  test.each([
    [{ sigma: '20' }, 'for 20%, write 20% or 0.2'],
    [{ rate: '5' }, 'rate 5 means 500% a year'],
    [{ maturity: '30' }, 'for days, write 30d'],
    [{ spot: '100' }, 'the strike is its default of 2'],
    [{ payoff: 'call@90-call@110' }, 'give --spot'],
    [{ sigma: '0,3' }, 'for one, write 0.3'],
    [{ strike: '4,500' }, 'for one, write 4500'],
    [{ exdiv: '0.1@0.25,0.1@0.75' }, 'write 0.1@0.25+0.1@0.75'],
  ])('%j is a slip', async (options, warning) => {
    expect((await openAloud(options)).warnings).toEqual([expect.stringContaining(warning)]);
  });

  test.each([
    [{ sigma: '0.1:0.5:0.1' }, 'is not a step'],
    [{ maturity: '2026-03-20' }, 'give --date'],
    [{ payoff: 'american put' }, 'give payoff put and exercise american'],
    [{ quantity: -1 }, 'a short position has the side writer'],
    [{ vol: 0.2, sigma: 0.3 }, 'sigma is given twice'],
    [{ volatilty: 0.2 }, 'did you mean sigma?'],
    [{ with: ['gamma'] }, 'the Greek is convexity'],
    [{ sheet: 'Book' }, 'give it with --sets'],
  ])('%j is refused', async (options, message) => {
    await expect(openAloud(options)).rejects.toThrow(message);
  });
});

describe('specs', () => {
  test('take usual names, any letter case, quoted numbers, no-break spaces and an empty description', async () => {
    const { sets, notes } = await openSpec(
      'version: "1"\ndescription:\nVol:\u00a020%\nTYPE: P\ndays: 73\ntol: "1e-4"\n',
    );
    expect(sets).toMatchObject([{ sigma: 0.2, payoff: 'put', maturity: 0.2 }]);
    expect(notes).toEqual([expect.stringContaining('read Vol as sigma, TYPE as payoff, days as maturity')]);
  });

  test('init writes one that runs, and overwrites nothing', () => {
    const { run, write, text } = workspace();
    expect(run('init').code).toBe(0);
    const { code, stdout, stderr } = run('sweep study.yaml --backend cpu');
    expect([code, parseCsv(stdout).length, stderr]).toEqual([0, 18, expect.not.stringContaining('warning')]);
    write('study.yaml', 'mine');
    expect([run('init').code, text('study.yaml')]).toEqual([2, 'mine']);
  });
});

test.each([
  [{ exdiv: '1@' }, /exdiv must be none, or cash dividends .* not "1@"/],
  [{ exdiv: '3@0.5' }, /set \d: exdiv 3@0.5 leaves no positive forward/],
  [{ exercise: 'american', payoff: 'digital-call' }, /set \d: only a call or a put can be American/],
  [{ exercise: 'american', payoff: 'call@1-call@2' }, /set \d: .* each leg/],
])('%j is refused alike from options, a spec and a list of sets', async (set, message) => {
  await expect(openAloud(set)).rejects.toThrow(message);
  await expect(openSpec(JSON.stringify(set))).rejects.toThrow(message);
  await expect(price([{}, set])).rejects.toThrow(message);
  await expect(price([{}, set])).rejects.toThrow(/^set 1: /);
});
