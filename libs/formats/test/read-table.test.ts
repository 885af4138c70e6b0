import { gzipSync } from 'node:zlib';
import { InputError, type TableOptions } from '@coneyard/models';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readPoints } from '../src/table/read-points.js';
import { readTable } from '../src/table/read-table.js';
import { tableToCsv } from '../src/table/write-table.js';

const CLEAN = 'date,Nestlé,NEW\n2024-01-11,1031.64,\n2024-01-12,999.5,12\n2024-01-15,1002,12.75\n';
const TABLE = {
  kind: 'prices',
  dates: ['2024-01-11', '2024-01-12', '2024-01-15'],
  assets: ['Nestlé', 'NEW'],
  values: [
    [1031.64, null],
    [999.5, 12],
    [1002, 12.75],
  ],
};

const read = (file: string | Uint8Array, options?: TableOptions) => readTable(Buffer.from(file), options);
const withDates = (spell: (day: string) => string) =>
  CLEAN.replace(/2024-01-(\d\d)/g, (_, day) => spell(day));
const [HEADER, ...LINES] = CLEAN.trim().split('\n');
const CONTINENTAL = CLEAN.replaceAll(',', ';').replaceAll('.', ',');

describe('a price file gives the clean table', () => {
  it.each(
    Object.entries({
      'as it is': CLEAN,
      'with a byte-order mark and CRLF': `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`,
      'with old Mac line ends': CLEAN.replaceAll('\n', '\r'),
      'in UTF-16 with tabs': iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf-16'),
      'in UTF-16 without a mark': iconv.encode(CLEAN, 'utf-16be'),
      'in Windows-1252': iconv.encode(CLEAN, 'windows-1252'),
      'with decomposed accents': CLEAN.normalize('NFD'),
      gzipped: gzipSync(CLEAN),
      'with semicolons and decimal commas': CONTINENTAL,
      'with dots between thousands': CONTINENTAL.replace('1031', '1.031').replace('1002', '1.002'),
      'with spaces between thousands': CONTINENTAL.replace('1031', '1\u202f031'),
      'with Swiss thousands': CLEAN.replace('1031', '1’031'),
      'with quoted thousands and currency signs': CLEAN.replace('1031.64', '"$1,031.64"'),
      "with Excel's delimiter line": `sep=|\n${CLEAN.replaceAll(',', '|')}`,
      'with padded, quoted cells': CLEAN.replace(/[^,\n]+/g, ' "$&" '),
      'with N/A for no price': CLEAN.replace('64,', '64,#N/A'),
      'with rows that end at their last value': CLEAN.replace('64,', '64'),
      'with a trailing delimiter': CLEAN.replaceAll('\n', ',\n'),
      'newest first': [HEADER, ...LINES.toReversed()].join('\n'),
      'under a title, with blank rows and a footnote': `Prices; closing, adjusted\nAs of,2024-01-15\n\n,,\n${HEADER}\n\n${LINES.join('\n,,\n')}\n\nSource: our desk\n`,
      'under three header rows': `Price,Close,Close\nTicker,Nestlé,NEW\nDate,,\n${LINES.join('\n')}`,
      'with a row of units': [HEADER, ',USD,USD', ...LINES].join('\n'),
      "with pandas' index": [`,${HEADER}`, ...LINES.map((line, k) => `${k},${line}`)].join('\n'),
      'with a column of remarks': [`${HEADER},Remarks`, ...LINES.map((line) => `${line},checked`)].join('\n'),
      'with American dates': withDates((day) => `1/${day}/2024`),
      'with British dates': withDates((day) => `${day}/01/2024`),
      'with German dates': withDates((day) => `${day}.01.2024`),
      'with American two-digit years': withDates((day) => `1/${day}/24`),
      'with month names': withDates((day) => `${day}-Jan-24`),
      'with dates in words': withDates((day) => `"Friday, January ${day}th, 2024"`),
      'with French dates': withDates((day) => `${day} janv. 2024`),
      'with compact dates': withDates((day) => `202401${day}`),
      'with Japanese dates': withDates((day) => `2024年1月${day}日`),
      'with times and zones': withDates((day) => `2024-01-${day} 00:00:00-05:00`),
      'with a twelve-hour clock': withDates((day) => `1/${day}/2024 4:00:00 PM`),
      'with spreadsheet day numbers': withDates((day) => String(45291 + Number(day))),
    }),
  )('%s', (_, file) => {
    expect(read(file).table).toEqual(TABLE);
  });
});

describe('an ambiguous file is refused until an option settles it', () => {
  it('asks for the order of day and month', () => {
    const file = 'date,A\n01/02/2024,1\n01/03/2024,2\n';
    expect(() => read(file)).toThrow(/line 2: "01\/02\/2024" could be 2024-02-01 or 2024-01-02.*dateOrder/);
    expect(read(file, { dateOrder: 'mdy' }).table.dates).toEqual(['2024-01-02', '2024-01-03']);
    expect(read(file, { dateOrder: 'dmy' }).table.dates).toEqual(['2024-02-01', '2024-03-01']);
  });

  it('asks for the decimal mark', () => {
    const file = 'date;A\n2024-01-02;1.234\n2024-01-03;987\n';
    expect(() => read(file)).toThrow(/line 2: "1.234" could be 1.234 or 1234.*decimal/);
    expect(read(file, { decimal: ',' }).table.values).toEqual([[1234], [987]]);
    expect(read(file.replaceAll(';', ',')).table.values).toEqual([[1.234], [987]]);
  });

  it.each([
    ['Газпром', 'windows-1251'],
    ['Łódź', 'windows-1250'],
    ['トヨタ', 'shift_jis'],
    ['Nestlé', 'macintosh'],
  ])('asks for the code page of %s in %s', (name, encoding) => {
    const file = iconv.encode(CLEAN.replace('Nestlé', name), encoding);
    expect(() => read(file)).toThrow(/line 1: .*encoding option/);
    expect(read(file, { encoding }).table.assets).toEqual([name, 'NEW']);
  });
});

describe('nothing is dropped or filled in silently', () => {
  it.each([
    [CLEAN.replace('999.5', '#DIV/0!'), /line 3: "#DIV\/0!" in column "Nestlé" is not a number/],
    [CLEAN.replace('1031.64', 'about 1031'), /line 2: "about 1031" is not a number/],
    [CLEAN.replace('999.5', '"999,5"'), /line 3: .*decimal mark, like "1031.64" on line 2/],
    [CLEAN.replace('1002', '1,002'), /line 4: has 4 cells, but the header has 3/],
    [CLEAN.replace(',12.75', ''), /line 4: has only 2 cells, and none for "NEW"/],
    [CLEAN.replace('01-11', '02-30'), /line 2: "2024-02-30" is not a date/],
    [CLEAN.replace('2024-01-11', 'soon'), /line 2: "soon" is not a date/],
    [CLEAN.replace('2024-01-12', ''), /line 3: "" is not a date/],
    [`${CLEAN}Total,3033,24\n`, /line 5: "Total" is not a date/],
    [CLEAN.replace('01-15', '01-11'), /line 4: 2024-01-11 is also the date of line 2/],
    [CLEAN.replace('NEW', 'Nestlé'), /line 1: two columns are named "Nestlé"/],
    [CLEAN.replace('NEW', ''), /line 1: column 3 has values but no name/],
    [CLEAN.replace('999.5', '0'), /line 3: 0 for "Nestlé" is not a positive price/],
    [CLEAN.replace('999.5', '"999.5'), /line 3: a quotation mark is never closed/],
    [LINES.join('\n'), /line 1: there is no header/],
    [HEADER, /no row has a date and a number/],
    ['\n', /the file is empty/],
    ['PK\x03\x04', /save the sheet as CSV/],
  ])('refuses %j', (file, message) => {
    expect(() => read(file)).toThrow(message);
  });

  it('tells what it skipped, assumed and found missing', () => {
    const file = ['Our prices', HEADER, ...LINES.toReversed()].join('\n').replace('999.5', '');
    expect(read(iconv.encode(file, 'windows-1252')).notes).toEqual([
      'Skipped line 1, which is not a row of the table: "Our prices".',
      'Read "Nestlé" as Windows-1252; set the encoding option if that is not its spelling.',
      'Sorted the rows, oldest first.',
      'Start late: NEW (2024-01-12).',
      'Have gaps: Nestlé (1 empty).',
    ]);
  });

  it('either reads or refuses any damaged file', () => {
    const edit = fc.tuple(fc.nat(CLEAN.length), fc.nat(4), fc.constantFrom(...'",;\n\t.-/ 09x#', ''));
    const holds = fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
      const file = edits.reduce(
        (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
        CLEAN,
      );
      try {
        const { table } = read(file);
        expect(table.values.flat().filter((value) => value === null || value > 0)).toHaveLength(
          table.dates.length * table.assets.length,
        );
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    fc.assert(holds, { seed: 1, numRuns: 2000 });
  });
});

it('reads returns as fractions, percentages or in accounting brackets', () => {
  const file = 'month,A,B\n2024-01,1.1%,(0.02)\n2024-02,−0.5 %,3e-3\n';
  expect(read(file, { kind: 'returns' }).table.values).toEqual([
    [0.011, -0.02],
    [-0.005, 0.003],
  ]);
  expect(() => read(file)).toThrow(/kind=returns/);
  expect(() => read('date,A\n2024-01-02,-2.5\n', { kind: 'returns' })).toThrow(/more than 100%/);
  expect(() => read(CLEAN, { kind: 'returns' })).toThrow(/seem to be prices/);
});

it('keeps the time of day when a day has several rows, and tickers that are numbers', () => {
  const { table } = read('time,7203\n2024-01-02 1:30 PM,11\n2024-01-02 9:30 AM,10\n');
  expect(table).toMatchObject({ dates: ['2024-01-02T09:30:00', '2024-01-02T13:30:00'], assets: ['7203'] });
});

it('writes names as text for a spreadsheet, and reads them back', () => {
  const table = { ...read(CLEAN).table, assets: ['=SUM(A1)', 'a, "b"'] };
  expect(tableToCsv(table).split('\n')[0]).toBe(`date,'=SUM(A1),"a, ""b"""`);
  expect(read(tableToCsv(table)).table).toEqual(table);
});

describe('a file of sweep points', () => {
  const points = (file: string) => readPoints(Buffer.from(file));

  it.each([
    'a,b\n0.5,-1250\n',
    '\ufeffMy points\r\n\r\na;b\r\n0,5;-1.250,0\r\n',
    ',a,b,label\n0,.5,-1.25e3,base\n',
  ])('is read from %j', (file) => expect(points(file)).toEqual([{ a: 0.5, b: -1250 }]));

  it('keeps quoted line breaks and line numbers right throughout a long file', () => {
    const file = `a,label\n${Array.from({ length: 5000 }, (_, k) => `${k},"on\nthree\nlines"\n`).join('')}`;
    expect(points(file)).toEqual(Array.from({ length: 5000 }, (_, a) => ({ a })));
    expect(() => points(`${file}\nx,last\n`)).toThrow(/line 15003: "x"/);
    expect(() => points(`${file}1,ok\n2,"open\n3,more\n`)).toThrow(/line 15003: a quotation mark/);
  });

  it('takes the commas of a single column for decimal marks', () => {
    expect(points('a\n0,5\n1,25\n')).toEqual([{ a: 0.5 }, { a: 1.25 }]);
  });

  it.each([
    ['a,b\nx,1\n2,3\n', /line 2: "x" in column "a" is not a number/],
    ['a,b\n1,\n2,3\n', /line 2: has no value for "b"/],
    ['risk aversion\n1\n', /line 1: "risk aversion" cannot be a parameter's name/],
    ['1,2,3\n4,5,6\n', /line 1: there is no header/],
  ])('is refused as %j', (file, message) => expect(() => points(file)).toThrow(message));
});
