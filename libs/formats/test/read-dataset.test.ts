import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { InputError, LimitError, type TableOptions } from '@coneyard/models';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { changeNotes, readDataset, readTable, tableToCsv } from '../src/index.js';

const CLOSES = 'date,KELP,BRK.B\n2024-05-13,31.5,\n2024-05-14,31.75,412\n2024-05-15,30.9,415.25\n';
const KELP = 'Date,Open,Close\n2024-05-13,1,31.5\n2024-05-14,1,31.75\n2024-05-15,1,30.9\n';
const BRK = 'Date,Close\n2024-05-15,415.25\n2024-05-14,412\n';

const fixture = (name: string) => ({
  name,
  bytes: readFileSync(new URL(`fixtures/tables/${name}`, import.meta.url)),
});
const file = (name: string, text: string | Uint8Array) => ({ name, bytes: Buffer.from(text) });
const csv = async (...args: Parameters<typeof readDataset>) => tableToCsv((await readDataset(...args)).table);

describe('a Parquet file', () => {
  it.each(['snappy', 'gzip', 'brotli', 'zstd', 'lz4', 'tokyo', 'yfinance', 'long'])(
    'is read: %s',
    async (name) => {
      expect(await csv([fixture(`${name}.parquet`)])).toBe(CLOSES);
    },
  );

  it('is refused by the size of its table, however small it is packed', async () => {
    const limits = { maxBytes: 1_000_000 };
    expect(fixture('repeats.parquet').bytes.length).toBeLessThan(10_000);
    await expect(readDataset([fixture('repeats.parquet')], {}, { limits })).rejects.toThrow(LimitError);
  });
});

describe('a workbook', () => {
  const book = [fixture('sheets.xlsx')];

  it('gives its first sheet with a table, and names the others', async () => {
    const { table, notes } = await readDataset(book);
    expect(tableToCsv(table)).toBe(CLOSES);
    expect(notes[0]).toMatch(/Read the sheet "Closes". sheet=NAME chooses another: "Read me", "yfinance"/);
  });

  it.each(['yfinance', 'by ticker'])('gives the sheet %s, with merged headers', async (sheet) => {
    expect(await csv(book, { sheet })).toBe(CLOSES);
  });

  it('gives values', async () => {
    expect(await csv(book, { sheet: 'Holdings', kind: 'values' })).toBe(
      'ticker,Shares\nKELP,120\n7203,300\n',
    );
  });

  it("is refused for a formula's error, a sheet that it lacks, and its unpacked size", async () => {
    await expect(readDataset(book, { sheet: 'damaged' })).rejects.toThrow(/line 3: "#DIV\/0!"/);
    await expect(readDataset(book, { sheet: 'x' })).rejects.toThrow(/sheet: there is no sheet "x"/);
    const limits = { maxBytes: book[0].bytes.length };
    await expect(readDataset(book, {}, { limits })).rejects.toThrow(LimitError);
    await expect(readDataset([fixture('far-corner.xlsx')])).rejects.toThrow(LimitError);
  });
});

it.each(['sheets.xlsx', 'snappy.parquet', 'zstd.parquet'])(
  '%s is refused when it is cut short',
  async (name) => {
    const { bytes } = fixture(name);
    const isRefused = fc.asyncProperty(fc.integer({ min: 4, max: bytes.length - 1 }), async (length) => {
      await expect(readDataset([file(name, bytes.subarray(0, length))])).rejects.toThrow(InputError);
    });
    await fc.assert(isRefused, { seed: 1, numRuns: 20 });
  },
);

describe('several files', () => {
  it('make one table, named by the files where they name no security', async () => {
    expect(await csv([file('in/KELP.csv', KELP), file('BRK.B.csv.gz', gzipSync(BRK))])).toBe(CLOSES);
    const archive = zipSync({
      'all/KELP.CSV': Buffer.from(KELP),
      'all/BRK.B.txt': Buffer.from(BRK),
      '__MACOSX/._x': Buffer.from('\0'),
    });
    expect(await csv([file('all.zip', archive)])).toBe(CLOSES);
  });

  it('may be years of the same assets, but must agree where they overlap', async () => {
    const [header, ...rows] = CLOSES.split('\n');
    const [early, late] = [rows.slice(0, 2), rows.slice(1)].map((some) => [header, ...some].join('\n'));
    expect(await csv([file('b.csv', late), file('a.csv', early)])).toBe(CLOSES);
    await expect(
      readDataset([file('a.csv', early), file('b.csv', late.replace('412', '413'))]),
    ).rejects.toThrow('b.csv: "BRK.B" is 413 for 2024-05-14, but 412 in an earlier file');
  });

  it('of values give a column each', async () => {
    const files = [
      file('ann.csv', 'ticker,shares\nKO,1\n'),
      file('bo.csv', 'ticker,shares\nPG,2\n'),
      file('s.csv', 'ticker,sector\nPG,Soap\n'),
    ];
    expect(await csv(files, { kind: 'values' })).toBe('ticker,ann,bo,sector\nKO,1,,\nPG,,2,Soap\n');
  });

  it('are named in refusals and notes, and share one limit', async () => {
    const files = [file('KELP.csv', KELP), file('BRK.B.csv', BRK)];
    expect((await readDataset(files)).notes).toContain('BRK.B.csv: Sorted the rows, oldest first.');
    await expect(readDataset([files[0], file('X.csv', 'Date,Close\n2024-05-14,0\n')])).rejects.toThrow(
      /^X.csv: line 2: /,
    );
    await expect(readDataset(files, {}, { limits: { maxBytes: KELP.length + 1 } })).rejects.toThrow(
      LimitError,
    );
  });

  it('are refused in a zip file that understates their size', async () => {
    const archive = Buffer.from(zipSync({ 'a.csv': Buffer.from(CLOSES.padEnd(100_000)) }));
    archive.writeUInt32LE(100, archive.lastIndexOf('PK\x01\x02') + 24);
    await expect(readDataset([file('a.zip', archive)])).rejects.toThrow(/cannot be unpacked: too many bytes/);
  });
});

describe('appended rows', () => {
  const base = readTable(Buffer.from(CLOSES)).table;
  const append = (text: string, options?: TableOptions) =>
    readDataset([file('today.csv', text)], options, { base });

  it('go by ticker, keep what they leave empty, and tell what they replace', async () => {
    const { table, notes } = await append('date,BRK.B,KELP\n2024-05-15,,31\n2024-05-16,416,32\n');
    expect(tableToCsv(table)).toBe(`${CLOSES.replace('30.9', '31')}2024-05-16,32,416\n`);
    expect(notes.slice(0, 2)).toEqual([
      'Added 1 row to the 3 before.',
      expect.stringMatching(/KELP 2024-05-15 \(30.9 to 31\).*split/),
    ]);
    expect(tableToCsv(base)).toBe(CLOSES);
  });

  it("may be one day's long table", async () => {
    expect(
      tableToCsv((await append('date,ticker,close\n2024-05-16,KELP,32\n2024-05-16,BRK.B,416\n')).table),
    ).toBe(`${CLOSES}2024-05-16,32,416\n`);
  });

  it('are of the kind of the dataset', async () => {
    await expect(append('date,KELP\n2024-05-16,0.01\n', { kind: 'returns' })).rejects.toThrow(
      'kind: the dataset holds prices',
    );
  });
});

it('tells which tickers came and went since the last version', () => {
  const before = { version: 4, kind: 'prices' as const, assets: ['A', 'B'], to: '2024-05-15' };
  expect(changeNotes(before, before)).toEqual([]);
  expect(changeNotes({ ...before, assets: ['B', 'C'], to: '2024-05-14' }, before)).toEqual([
    'New since version 4: C.',
    'Gone since version 4: A.',
    'It ends on 2024-05-14, earlier than version 4, which ended on 2024-05-15.',
  ]);
});
