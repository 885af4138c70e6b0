import type { Table } from '@coneyard/models';
import { listed } from '../cells/listing.js';

export function gapNotes({ dates, assets, values }: Table): string[] {
  const found = { 'Start late': [] as string[], 'End early': [] as string[], 'Have gaps': [] as string[] };
  assets.forEach((asset, j) => {
    const isPresent = values.map((row) => row[j] !== null);
    const [first, last] = [isPresent.indexOf(true), isPresent.lastIndexOf(true)];
    const gaps = isPresent.filter((present, k) => !present && (first < 0 || (k > first && k < last))).length;
    if (first > 0) found['Start late'].push(`${asset} (${dates[first]})`);
    if (first >= 0 && last < dates.length - 1) found['End early'].push(`${asset} (${dates[last]})`);
    if (gaps > 0) found['Have gaps'].push(`${asset} (${gaps} empty)`);
  });
  return Object.entries(found)
    .filter(([, names]) => names.length > 0)
    .map(([what, names]) => `${what}: ${listed(names)}.`);
}
