import { quote } from '@coneyard/models';
import type { Row } from './sheet.js';

const NAMES_LISTED = 5;
const LINES_LISTED = 5;

/** Such as "A, B, C, D, E and 12 more". */
export function listed(names: string[], most = NAMES_LISTED): string {
  const more = names.length > most ? ` and ${names.length - most} more` : '';
  return names.slice(0, most).join(', ') + more;
}

export function noteSkippedLines(skipped: Row[], notes: string[]): void {
  for (const { line, cells } of skipped.slice(0, LINES_LISTED)) {
    notes.push(`Skipped line ${line}, which is not a row of the table: ${quote(cells.join(' ').trim())}.`);
  }
  if (skipped.length > LINES_LISTED) notes.push(`Skipped ${skipped.length - LINES_LISTED} more such lines.`);
}
