import { expect, test } from 'vitest';
import { readSetsFile } from '../../src/sets/book/sets-file.js';
import { workspace } from '../support/cli.js';

async function read(content, options = {}) {
  const path = workspace({ 'sets.csv': content }).path('sets.csv');
  const { count, parameters, carried } = await readSetsFile(path, { onNote() {}, ...options }, []);
  const columns = [...parameters, ...carried.map((column) => [column.name, column])];
  return Object.fromEntries(columns.map(([name, { cells }]) => [name, [...cells(0, count)]]));
}

const PLAIN = 'sigma,strike,mu,payoff,desk\n0.25,1200.5,-0.05,put,Zürich €\n0.3,90,0.06,call,Oslo\n';
const EUROPEAN = PLAIN.replaceAll(',', ';').replaceAll('.', ',');

test.each(
  Object.entries({
    'plain text': PLAIN,
    'a byte-order mark': `\ufeff${PLAIN}`,
    'UTF-16 with tabs': Buffer.from(`\ufeff${PLAIN.replaceAll(',', '\t')}`, 'utf16le'),
    'big-endian UTF-16 with no mark': Buffer.from(PLAIN, 'utf16le').swap16(),
    'windows-1252': Buffer.from(PLAIN.replace('€', '\x80'), 'latin1'),
    'Windows line ends': PLAIN.replaceAll('\n', '\r\n'),
    'old Mac line ends': PLAIN.replaceAll('\n', '\r'),
    'semicolons and decimal commas': EUROPEAN,
    'a sep= line': `sep=|\n${PLAIN.replaceAll(',', '|')}`,
    'titles that hold commas': `Book, March, final\nby desk, sigma first\n\n${EUROPEAN}`,
    'any letter case': PLAIN.replace('sigma', ' SIGMA ').replace('put', 'Put'),
    'blank rows and trailing delimiters': PLAIN.replaceAll('\n', ',,\n,,,,\n\n'),
    'thousands separators': PLAIN.replace('1200.5', '"1,200.50"'),
    'European thousands': EUROPEAN.replace('1200,5', '1.200,5'),
    'spaces, currency and per cent': EUROPEAN.replace('1200,5', '1\u00a0200,5 €').replace('0,25', '25 %'),
    'a typographic minus': PLAIN.replace('-', '−'),
    'spaces before quoted cells': PLAIN.replace(/[^,\n]+/g, '"$&"').replaceAll(',', ', '),
    'a repeated header': PLAIN.replace('\n0.3', '\nsigma,strike,mu,payoff,desk\n0.3'),
  }),
)('reads a file with %s', async (_, content) => {
  expect(await read(content)).toEqual({
    sigma: [0.25, 0.3],
    strike: [1200.5, 90],
    mu: [-0.05, 0.06],
    payoff: ['put', 'call'],
    desk: ['Zürich €', 'Oslo'],
  });
});

test('other cells, or an option, settle what 1.234 and 1,234 mean', async () => {
  expect((await read('strike;sigma\n1.234;0,3\n')).strike).toEqual([1234]);
  expect((await read('strike;sigma\n1.234;0.3\n')).strike).toEqual([1.234]);
  expect((await read('strike,sigma\n"1,234",0.3\n')).strike).toEqual([1234]);
  expect((await read('strike\n1,5\n2\n')).strike).toEqual([1.5, 2]);
  expect((await read('strike\n1.234\n')).strike).toEqual([1.234]);
  expect((await read('strike;gamma\n1,234;1\n', { decimal: 'comma' })).strike).toEqual([1.234]);
  expect((await read('strike;gamma\n1,234;1\n', { decimal: 'point' })).strike).toEqual([1234]);
});

test('a legacy code page is assumed aloud, and can be named', async () => {
  const content = Buffer.from('sigma,desk\n0.3,\xa3\xf3d\x9f\n', 'latin1');
  const warnings = [];
  await read(content, { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('--encoding')]);
  expect((await read(content, { encoding: 'windows-1250' })).desk).toEqual(['Łódź']);
});

test('carried columns keep their spelling, and ordinary words are not taken for misspellings', async () => {
  expect(await read('sigma,id,date,size,sigma_source\n0.3,007,2026-01-02,-5,fit\n0.3,8\n')).toEqual({
    sigma: [0.3, 0.3],
    id: ['007', '8'],
    date: ['2026-01-02', ''],
    size: [-5, Number.NaN],
    sigma_source: ['fit', ''],
  });
});

test.each([
  ['strike;gamma\n\n1,234;1\n', /line 3: "1,234" could be 1234 or 1.234; give --decimal/],
  ['sigam,gamma\n0.3,1\n', /line 1: column "sigam" looks like the parameter sigma/],
  ['sigma,nu1\n0.3,1\n', /looks like the parameter nu01/],
  ['sigma,Strike level\n0.3,1\n', /looks like the parameter strike/],
  ['sigma,Sigma\n0.3,0.4\n', /two columns for sigma/],
  ['0.3,1\n0.4,2\n', /no column is named after a parameter/],
  ['sigma,note\n0.3,"two\nlines"\n-1,x\n', /line 4: sigma must be at least 0, not -1/],
  ['sigma,gamma\n0.3,\n', /line 2: gamma is empty/],
  ['sigma\nNaN\n', /line 2: sigma must be a finite number, not "NaN"/],
  [`sigma\n${'9'.repeat(400)}\n`, /line 2: sigma must be a finite number/],
  ['sigma,gamma\n0,3,1\n', /line 2: there are 3 cells but the header has 2/],
  ['sigma,note\n0.3,"open\n0.4,x\n', /line 2: a quotation mark is not closed/],
  ['side\nbid\n', /line 2: side must be buyer or writer/],
  ['sigma\n', /no rows below the header/],
  ['', /is empty/],
  ['PK\x03\x04', /a workbook or a zip archive/],
])('refuses %j', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});
