import { Presets, SingleBar } from 'cli-progress';

/** How often a log that is not a terminal gets a line of progress. */
const LOG_PROGRESS_MS = 20_000;

export type Cell = string | number;

/** A Markdown table, padded so that it also reads well in a terminal. */
export function markdownTable(header: string[], rows: Cell[][]): string {
  const lines = [header, ...rows].map((row) => row.map(String));
  const widths = header.map((_, column) => Math.max(3, ...lines.map((line) => line[column].length)));
  const rule = widths.map((width) => '-'.repeat(width));
  return [lines[0], rule, ...lines.slice(1)]
    .map((line) => `| ${line.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
    .join('\n');
}

/** Three significant digits, or a dash for a figure that was not measured. */
export function figure(value: number | null | undefined): string {
  if (value == null || !Number.isFinite(value)) return '-';
  return Math.abs(value) >= 100 ? Math.round(value).toLocaleString('en') : value.toPrecision(3);
}

/** Works through the items in turn, behind a progress bar on standard error. */
export async function withProgress<Item extends { name: string }, Outcome>(
  items: Item[],
  work: (item: Item) => Outcome | Promise<Outcome>,
): Promise<Outcome[]> {
  if (items.length === 0) return [];
  const bar = new SingleBar(
    {
      format: '{bar} {value}/{total} {duration_formatted} {name}',
      barsize: 24,
      noTTYOutput: true,
      notTTYSchedule: LOG_PROGRESS_MS,
      clearOnComplete: true,
    },
    Presets.shades_classic,
  );
  const outcomes: Outcome[] = [];
  bar.start(items.length, 0, { name: '' });
  try {
    for (const item of items) {
      bar.update(outcomes.length, { name: item.name });
      // The bar draws from a timer, which synchronous work would starve.
      await new Promise(setImmediate);
      outcomes.push(await work(item));
    }
    bar.update(outcomes.length, { name: '' });
  } finally {
    bar.stop();
  }
  return outcomes;
}
