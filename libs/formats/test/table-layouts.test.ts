import type { TableOptions } from '@coneyard/models';
import fc from 'fast-check';
import { InputError } from '@coneyard/models';
import { describe, expect, it } from 'vitest';
import { readTable, tableToCsv } from '../src/index.js';

const read = (file: string, options?: TableOptions) => readTable(Buffer.from(file), options);
const csv = (file: string, options?: TableOptions) => tableToCsv(read(file, options).table);
const lines = (...rows: string[]) => `${rows.join('\n')}\n`;

describe("one security's file gives one asset", () => {
  const one = (name: string) => lines(`date,${name}`, '2024-05-13,31.5', '2024-05-14,31.75');

  it.each([
    [
      'Yahoo',
      'asset',
      lines(
        'Date,Open,High,Low,Close,Adj Close,Volume',
        '2024-05-13,32,34,31,33,31.5,0',
        '2024-05-14,33,34,32,33.2,31.75,800',
      ),
    ],
    [
      'Nasdaq',
      'asset',
      lines(
        'Date,Close/Last,Volume,Open,High,Low',
        '05/14/2024,$31.75,80,$31,$32,$30',
        '05/13/2024,$31.50,90,$31,$32,$30',
      ),
    ],
    [
      'Investing.com',
      'asset',
      lines(
        '"Date","Price","Open","High","Low","Vol.","Change %"',
        '"05/14/2024","31.75","31","32","30","2.1M","0.79%"',
        '"05/13/2024","31.50","31","32","30","","-1.00%"',
      ),
    ],
    [
      'a German site',
      'asset',
      lines(
        'Datum;Erster;Hoch;Tief;Schlusskurs;Stuecke;Volumen',
        '13.05.2024;31,00;32,00;30,00;31,50;1.200;37.800',
        '14.05.2024;31,00;32,00;30,00;31,75;900;28.575',
      ),
    ],
    [
      'Stooq in Polish',
      'asset',
      lines(
        'Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie',
        '2024-05-13,31,32,30,31.5',
        '2024-05-14,31,32,30,31.75',
      ),
    ],
    [
      'Alpha Vantage',
      'asset',
      lines(
        'date,1. open,2. high,3. low,4. close,5. adjusted close,6. volume',
        '2024-05-13,1,2,1,2,31.5,5',
        '2024-05-14,1,2,1,2,31.75,5',
      ),
    ],
    [
      'TradingView',
      'asset',
      lines('time,open,high,low,close,MA', '1715607000,31,32,30,31.5,NaN', '1715693400,31,32,30,31.75,31'),
    ],
    ['closes and volumes', 'asset', lines('Date,Close,Volume', '2024-05-13,31.5,7', '2024-05-14,31.75,8')],
    [
      "Stooq's archive",
      'KELP.US',
      lines(
        '<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>',
        'KELP.US,D,20240513,000000,31,32,30,31.5,7,0',
        'KELP.US,D,20240514,000000,31,32,30,31.75,7,0',
      ),
    ],
    [
      "India's NSE",
      'KELP',
      lines(
        'Date,Symbol,Series,Prev Close,Open,High,Low,Last,Close,VWAP,Volume,%Deliverble',
        '2024-05-13,KELP,EQ,30,31,32,30,31.4,31.5,31,7,0.3',
        '2024-05-14,KELP,EQ,31.5,31,32,30,31.7,31.75,31,7,',
      ),
    ],
    [
      'quantmod',
      'BRK.B',
      lines(
        'Date,BRK.B.Open,BRK.B.Close,BRK.B.Adjusted,mavg',
        '2024-05-13,31,33,31.5,30',
        '2024-05-14,31,33,31.75,30',
      ),
    ],
    [
      'yfinance',
      'KELP',
      lines(
        'Price,Close,High,Low,Open,Volume',
        'Ticker,KELP,KELP,KELP,KELP,KELP',
        'Date,,,,,',
        '2024-05-13,31.5,32,30,31,7',
        '2024-05-14,31.75,32,30,31,7',
      ),
    ],
  ])('from %s', (_, name, file) => expect(csv(file)).toBe(one(name)));

  const BARS = lines('Date,Open,High,Low,Close', '2024-05-13,31.5,34,31,33', '2024-05-14,31.75,34,31,33');

  it('says which column it read, and takes another or a name when asked', () => {
    expect(read(BARS).notes).toEqual([
      'Read "Close" for each security, and skipped "Open", "High", "Low". field=TITLE chooses another.',
      'The file does not name its security, so it is called "asset". asset=NAME names it.',
    ]);
    expect(csv(BARS, { field: 'open', asset: 'KELP' })).toBe(one('KELP'));
    expect(read(BARS, { layout: 'wide' }).table.assets).toHaveLength(4);
    expect(() => read(BARS, { field: 'Mid' })).toThrow(/field: there is no column "Mid", only "Open"/);
    expect(() => read(BARS.replace('Close', 'Sulku'))).toThrow(/field=TITLE/);
  });

  it('is told by its numbers where the titles are in another language', () => {
    const days = [13, 14, 15, 16, 17, 20].map(
      (day, k) => `2024-05-${day},${31 + (k % 2) / 2},32,30.5,${31.5 - (k % 2) / 2}`,
    );
    const file = lines('Pvm,Avaus,Ylin,Alin,Sulku', ...days);
    expect(() => read(file)).toThrow(/"Ylin" and "Alin" seem to be one security's high and low.*field=TITLE/);
    expect(read(file, { field: 'Sulku' }).table.values[0]).toEqual([31.5]);
  });

  it.each(['LOW,OPEN,NAV,KO,PG,T,F', 'LOW,OPEN', 'Close', 'KO.Close,PG.Close', 'TIC,ID'])(
    'but %s are assets',
    (names) => {
      const row = names.replace(/[^,]+/g, '2.5');
      expect(read(lines(`date,${names}`, `2024-05-13,${row}`, `2024-05-14,${row}`)).table.assets.join()).toBe(
        names,
      );
    },
  );
});

const TWO = lines('date,KELP,INKS', '2024-05-13,31.5,', '2024-05-14,31.75,8', '2024-05-15,,8.25');
const LAYOUTS = {
  'yfinance by field': lines(
    'Price,Adj Close,Adj Close,Close,Close,Volume,Volume',
    'Ticker,KELP,INKS,KELP,INKS,KELP,INKS',
    'Date,,,,,,',
    '2024-05-13,31.5,,33,,0,',
    '2024-05-14,31.75,8,33,9,5,0',
    '2024-05-15,,8.25,,9,,1',
  ),
  'yfinance by ticker': lines(
    'Ticker,KELP,KELP,INKS,INKS',
    'Price,Open,Close,Open,Close',
    'Date,,,,',
    '2024-05-13,1,31.5,,',
    '2024-05-14,1,31.75,1,8',
    '2024-05-15,,,1,8.25',
  ),
  'older yfinance': lines(
    ',Close,Close,High,High',
    ',KELP,INKS,KELP,INKS',
    'Date,,,,',
    '2024-05-13,31.5,,40,',
    '2024-05-14,31.75,8,40,9',
    '2024-05-15,,8.25,,9',
  ),
  'flattened headers': lines(
    'Date,Adj Close_KELP,Adj Close_INKS,Close_KELP,Close_INKS',
    '2024-05-13,31.5,,33,',
    '2024-05-14,31.75,8,33,9',
    '2024-05-15,,8.25,,9',
  ),
  "Bloomberg's one date column": lines(
    ',KELP,,INKS,',
    ',Last Price,Volume,Last Price,Volume',
    'Dates,PX_LAST,PX_VOLUME,PX_LAST,PX_VOLUME',
    '5/13/2024,31.5,7,#N/A N/A,#N/A N/A',
    '5/14/2024,31.75,7,8,7',
    '5/15/2024,#N/A N/A,#N/A N/A,8.25,7',
  ),
  'a long table': lines(
    'date,ticker,value',
    '2024-05-13,KELP,31.5',
    '2024-05-14,KELP,31.75',
    '2024-05-14,INKS,8',
    '2024-05-15,INKS,8.25',
  ),
  'a long table that starts with no price': lines(
    'date,ticker,close',
    '2024-05-15,KELP,',
    '2024-05-13,KELP,31.5',
    '2024-05-14,KELP,31.75',
    '2024-05-14,INKS,8',
    '2024-05-15,INKS,8.25',
  ),
  'a long table of bars': lines(
    ',date,open,high,low,close,volume,Name',
    '0,13/05/24,1,40,1,31.5,7,KELP',
    '1,14/05/24,1,40,1,31.75,7,KELP',
    '2,14/05/24,1,9,1,8,7,INKS',
    '3,15/05/24,1,9,1,8.25,7,INKS',
  ).replaceAll('/24,', '/2024,'),
  CRSP: lines(
    'PERMNO,date,TICKER,CUSIP,PRC,VOL,RET',
    '10001,20240513,KELP,20230101,31.5,7,0.1',
    '10001,20240514,KELP,20230101,31.75,7,0.1',
    '10002,20240514,INKS,1X,8,7,C',
    '10002,20240515,INKS,1X,8.25,7,0.03',
  ),
  'a long table with untitled tickers': lines(
    'day,variable,value',
    '2024-05-13,KELP,31.5',
    '2024-05-14,KELP,31.75',
    '2024-05-14,INKS,8',
    '2024-05-15,INKS,8.25',
  ),
  'paired dates under tickers': lines(
    'KELP,,,INKS,',
    'Date,PX_LAST,,Date,PX_LAST',
    '5/13/2024,31.5,,5/14/2024,8',
    '5/14/2024,31.75,,5/15/2024,8.25',
  ),
  'paired dates beside tickers': lines(
    'Date,KELP,Date.1,INKS',
    '2024-05-13,31.5,2024-05-14,8',
    '2024-05-14,31.75,2024-05-15,8.25',
    '2024-05-15,,,',
  ),
  'paired dates of unequal length': lines(
    ',KELP,,,INKS,',
    'Date,Open,Close,Date,Open,Close',
    '45425,1,31.5,45426,1,8',
    '45426,1,31.75,45427,1,8.25',
    '45427,,',
  ),
};

describe('several securities give a column each', () => {
  it.each(Object.entries(LAYOUTS))('from %s', (_, file) => expect(csv(file)).toBe(TWO));

  it.each([
    [
      `${LAYOUTS['a long table']}2024-05-14,INKS,9\n`,
      /line 6: 2024-05-14 is also the date of line 4 for "INKS"/,
    ],
    [`${LAYOUTS['a long table']}2024-05-16,,9\n`, /line 6: has no ticker/],
    [LAYOUTS['a long table'].replace('8.25', 'halted'), /line 5: "halted" in column "INKS" is not a number/],
    [
      lines('date,ticker,a,b', '2024-05-13,K,1,2', '2024-05-13,I,1,2'),
      /which of "a", "b" to read; name it with field=TITLE/,
    ],
    [lines('date,ticker,shares', '2024-05-13,K,100', '2024-05-13,I,200'), /set kind=values/],
    [lines('ticker,shares', 'K,100'), /needs kind=values/],
    [LAYOUTS['paired dates under tickers'].replace('5/15/2024', ''), /line 4: "" is not a date/],
    [LAYOUTS['paired dates under tickers'].replace('INKS', ''), /column 5 has values but no ticker/],
  ])('but %j is refused', (file, message) => expect(() => read(file)).toThrow(message));

  it.each(['soon', ''])(
    "but a long table's first row is not taken for a title when its date is %j",
    (date) => {
      expect(() => read(LAYOUTS['a long table'].replace('2024-05-13', date))).toThrow(
        /line 2: .* is not a date/,
      );
    },
  );

  it('and tickers that look alike get a note', () => {
    const { notes } = read(LAYOUTS['a long table'].replace('KELP', 'kelp'));
    expect(notes).toContain('These look alike, and were kept apart: "kelp" and "KELP".');
  });

  it('either reads or refuses any damaged file', () => {
    const edit = fc.tuple(
      fc.nat(200),
      fc.nat(12),
      fc.constantFrom(...'",;\n.-/ 09x#', '', ',,', 'Date', 'Close'),
    );
    const kind = fc.constantFrom('prices', 'returns', 'values');
    const holds = fc.property(
      fc.constantFrom(...Object.values(LAYOUTS)),
      fc.array(edit, { maxLength: 3 }),
      kind,
      (file, edits, kind) => {
        try {
          const { table } = read(
            edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), file),
            { kind },
          );
          const width = (table.kind === 'values' ? table.columns : table.assets).length;
          expect(new Set(table.values.map((row) => row.length))).toEqual(new Set([width]));
          expect(new Set(table.assets).size).toBe(table.assets.length);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      },
    );
    fc.assert(holds, { seed: 1, numRuns: 600 });
  });
});

describe("a research library's file", () => {
  const FILE = lines(
    'Built from the 202405 database, with dividends.',
    '',
    '  Value Weighted -- Monthly',
    ',Lo 30,Hi 30',
    '199911, -99.99,   3.15',
    '199912,   0.07,  -1.20',
    '200001,  -4.50,   -999',
    '',
    '  Equal Weighted -- Monthly',
    ',Lo 30,Hi 30',
    '199911,   2.00,  -3.00',
    '',
    ' Annual Factors: January-December',
    ',Lo 30,Hi 30',
    '  2000,  12.50,  -9.00',
    '',
    'Copyright 2024',
  );
  const percent = { kind: 'returns', unit: 'percent' } as const;

  it('gives its first table as exact fractions, and names the others', () => {
    expect(csv(FILE, percent)).toBe(
      lines('date,Lo 30,Hi 30', '1999-11-01,,0.0315', '1999-12-01,0.0007,-0.012', '2000-01-01,-0.045,'),
    );
    expect(read(FILE, percent).notes[0]).toMatch(
      /Read table 1 "Value Weighted -- Monthly".*2 "Equal Weighted.*3 "Annual/,
    );
  });

  it('gives another table when asked', () => {
    expect(read(FILE, { ...percent, table: 2 }).table.values).toEqual([[0.02, -0.03]]);
    expect(csv(FILE, { ...percent, table: 3 })).toContain('2000-01-01,0.125,-0.09');
    expect(() => read(FILE, { ...percent, table: 4 })).toThrow(/table: the file holds only 3/);
  });

  it('is refused with the options that read it', () => {
    expect(() => read(FILE)).toThrow(/need kind=returns and unit=percent/);
    expect(() => read(FILE, { kind: 'returns' })).toThrow(/unit=percent/);
  });

  it('has its one column named by the header, not by the prose above it', () => {
    const file = lines(
      'It sorts on size, past return, and exchange.',
      '',
      ',Mom   ',
      '192701,   0.36',
      '192702,  -2.14',
    );
    expect(read(file, percent).table.assets).toEqual(['Mom']);
  });

  it('is not mistaken for tickers or prices of six digits', () => {
    expect(csv(lines('date,200011,600519', '2024-05-13,200105,9'))).toBe(
      lines('date,200011,600519', '2024-05-13,200105,9'),
    );
    expect(() => read(lines('date,A', '202412,1', '202413,2'))).toThrow(/line 3: "202413" is not a date/);
  });
});

describe('returns', () => {
  const daily = (...rows: string[]) => lines('date,A,B', ...rows.map((row, k) => `2024-05-${13 + k},${row}`));
  const SMALL_PERCENT = daily('0.35,-0.2', '-0.6,0.45', '0.8,0.3');

  it('in percent are refused until the unit is given, even if none is below -1', () => {
    expect(() => read(SMALL_PERCENT, { kind: 'returns' })).toThrow(/unit: .*unit=percent/);
    expect(read(SMALL_PERCENT, { unit: 'percent' }).table).toMatchObject({
      kind: 'returns',
      values: [
        [0.0035, -0.002],
        [-0.006, 0.0045],
        [0.008, 0.003],
      ],
    });
    expect(read(SMALL_PERCENT, { kind: 'returns', unit: 'fraction' }).table.values[0]).toEqual([0.35, -0.2]);
    expect(read(daily('1.5%,-2'), { unit: 'percent' }).table.values).toEqual([[0.015, -0.02]]);
  });

  it('that are large but plausible for their period are read', () => {
    expect(read(daily('0.02,0.9', '-0.03,-0.08', '0.05,0.06'), { kind: 'returns' }).table.values[0]).toEqual([
      0.02, 0.9,
    ]);
    expect(
      read(lines('date,A', '2021-12-31,0.6', '2022-12-31,-0.64', '2023-12-31,1.55'), { kind: 'returns' })
        .table.dates,
    ).toHaveLength(3);
    expect(read(daily('0.0002,0.0001', '0.0002,0.0001'), { kind: 'returns' }).table.dates).toHaveLength(2);
  });

  it.each([
    [daily('150,0.9', '151,0.95', '149,0.93'), {}, /seem to be prices, which need kind=prices$/],
    [daily('150,0.9', '151,0.95', '149,0.93'), { unit: 'percent' }, /seem to be prices/],
    [daily('150,0.9', '151,0.95', '149,0.93'), { unit: 'fraction' }, /seem to be prices/],
    [daily('9,4', '9.1,4', '9,4.2', '8.8,4.1', '9,4'), { unit: 'percent' }, /seem to be prices/],
    [daily('20,31', '-37,32', '21,33', '22,31', '20,30'), { unit: 'percent' }, /even in percent/],
    [daily('0.85,0.9', '0.86,0.91'), {}, /seem to be prices/],
    [daily('1.01,0.99', '0.98,1.02'), {}, /subtract the 1/],
    [daily('150,0.01', '151,-0.02', '149,0.03'), {}, /"A" .* prices among returns/],
  ] as const)('that are prices are refused: %j %j', (file, options, message) => {
    expect(() => read(file, { kind: 'returns', ...options })).toThrow(message);
  });

  it('are not suggested for prices with a stray zero or a negative', () => {
    for (const stray of ['0', '-37.6']) {
      expect(() => read(daily('20,31', `${stray},32`, '21,33'))).toThrow(
        /correct it, or leave the cell empty$/,
      );
    }
    expect(() => read(daily('0.01,-0.02', '-0.01,0.02'))).toThrow(/need kind=returns$/);
    expect(() => read(daily('1%,2%'))).toThrow(/kind=returns/);
  });
});

describe('values by ticker', () => {
  const values = { kind: 'values' } as const;
  const CLEAN = lines('ticker,shares,region', 'BRK.B,1200.5,NA', 'NA,,EU', '7203,-30,');

  it.each(
    Object.entries({
      'as they are': CLEAN,
      'with semicolons': lines('Symbol;shares;region', 'BRK.B;1.200,50;NA', 'NA;-;EU', '7203;(30);#N/A'),
      "with pandas' index": lines(',ticker,shares,region', '0,BRK.B,1200.5,NA', '1,NA,,EU', '2,7203,-30,'),
      'with the tickers second': lines('shares,Symbol,region', '1200.5,BRK.B,NA', ',NA,EU', '-30,7203,'),
      "in a fund's or a broker's file": lines(
        'A made-up fund',
        'Fund Holdings as of,"May 13, 2024"',
        'Stock,-,-',
        '',
        'Ticker,shares,region',
        'BRK.B,"1,200.50",NA',
        'NA,--,EU',
        '-,5,EU',
        '7203,-30,-',
        'Account Total,1175.5,',
        '',
        '"Holdings may change, at any time."',
      ),
    }),
  )('are read %s', (_, file) => expect(csv(file, values)).toBe(CLEAN));

  it('turn a row per account and ticker into a column per account', () => {
    const file = lines('Account,Symbol,Quantity,Value', '007,KO,10,600', '007,PG,5,800', 'B-2,PG,7,1120');
    expect(() => read(file, values)).toThrow(/"Quantity", "Value"; name it with field=TITLE/);
    expect(csv(file, { ...values, field: 'quantity' })).toBe(lines('ticker,007,B-2', 'KO,10,', 'PG,5,7'));
  });

  it("keep a lone account's id, unless the file has more to say of each ticker", () => {
    expect(csv(lines('account,ticker,shares', 'A-1,KO,10'), values)).toBe(lines('ticker,A-1', 'KO,10'));
    expect(csv(lines('account,ticker,shares,cost', 'A-1,KO,10,55'), values)).toContain('account,shares,cost');
  });

  it('may have a row per account or per factor', () => {
    expect(read(lines('account,KO,ID,maxWeight', '1,10,5,0.4', '2,,7,0.5'), values).table).toEqual({
      kind: 'values',
      assets: ['1', '2'],
      columns: ['KO', 'ID', 'maxWeight'],
      values: [
        [10, 5, 0.4],
        [null, 7, 0.5],
      ],
    });
    expect(read(lines(',size,value', 'size,0.04,0.01', 'value,0.01,0.09'), values).table.assets).toEqual([
      'size',
      'value',
    ]);
  });

  it('convert only the columns that are marked as percentages', () => {
    const file = lines('Ticker,Weight (%),Shares,CUSIP', 'KO,7.1,800,001234567', 'PG,2.9,300,74271X109');
    expect(read(file, { ...values, unit: 'percent' }).table.values[0]).toEqual([0.071, 800, '001234567']);
    expect(read(file, values).notes).toEqual([
      expect.stringMatching(/Kept "Weight \(%\)" as written.*unit=percent/),
    ]);
  });

  it.each([
    [lines('ticker,w', 'KO,1', 'KO,2'), /line 3: "KO" is also on line 2/],
    [lines('ticker,w', 'KO,0.5', 'PG,O.5'), /line 3: "O.5" in column "w" is not a number/],
    [lines('ticker,w', 'KO,#REF!'), /line 2: "#REF!"/],
    [lines('ticker,w', ',0.5', 'PG,0.5'), /line 2: has values but no ticker/],
    [lines('KO,0.5', 'PG,0.5'), /line 1: there is no header/],
    [lines('date,KO', '2024-05-13,60'), /kind=prices/],
  ])('are refused as %j', (file, message) => expect(() => read(file, values)).toThrow(message));
});
