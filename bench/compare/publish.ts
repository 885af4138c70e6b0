import { readFileSync, writeFileSync } from 'node:fs';

const PAGE = new URL('../../docs/benchmarks.md', import.meta.url);
const PLOT = 'performance-profile.svg';
const [START, END] = ['<!-- npm run bench: start -->', '<!-- npm run bench: end -->'];

/** The page with these tables, and the plot, between its two markers. */
export function withResults(page: string, tables: string): string {
  const [start, end] = [page.indexOf(START), page.indexOf(END)];
  if (start < 0 || end < start) throw new Error(`the page needs the lines ${START} and ${END}`);
  const plot = `### Performance profiles\n\n![The share of problems solved within a multiple of the fastest time](${PLOT})`;
  return [page.slice(0, start) + START, tables, plot, page.slice(end)].join('\n\n');
}

export function publish(tables: string, plot: string): void {
  writeFileSync(PAGE, withResults(readFileSync(PAGE, 'utf8'), tables));
  writeFileSync(new URL(PLOT, PAGE), plot);
}
