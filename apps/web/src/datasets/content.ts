import { parse } from 'csv-parse/browser/esm/sync';
import { client } from '../api/server.js';

const START = 100;

/** The rows under the header, each with its date or ticker first. */
export async function readContent(name: string, version: number): Promise<string[][]> {
  const text = await new Response(await client.getDatasetContent(name, { version })).text();
  return parse(text, { from: 2, bom: true });
}

/** What 100 put in at the first price, or before the first return, has become. An empty cell stays empty. */
export function growthOf(cells: string[], areReturns: boolean): (number | null)[] {
  const first = Number(cells.find(Boolean));
  let value = START;
  return cells.map((cell) => {
    if (!cell) return null;
    return areReturns ? (value *= 1 + Number(cell)) : (START * Number(cell)) / first;
  });
}
