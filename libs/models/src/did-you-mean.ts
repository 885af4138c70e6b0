import { distance } from 'fastest-levenshtein';

/** Longer text is no misspelling of a name, and comparing it would be slow. */
const LONGEST_NAME = 64;

/** Case and separators are the commonest slips, so they count for nothing. */
const plain = (name: string): string => name.toLowerCase().replace(/[\s_.-]/g, '');
const sortedLetters = (text: string): string => [...text].sort().join('');

/** The candidate that `given` most likely misspells, if any is close. */
export function closestName(given: string, candidates: Iterable<string>): string | undefined {
  if (given.length > LONGEST_NAME) return undefined;
  const wanted = plain(given);
  const letters = sortedLetters(wanted);
  let best: string | undefined;
  let least = Math.floor(wanted.length / 3) + 1;
  for (const candidate of candidates) {
    const other = plain(candidate);
    let edits = distance(wanted, other);
    // Levenshtein counts two swapped letters as two edits, but they are one slip.
    if (edits === 2 && sortedLetters(other) === letters) edits = 1;
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** `; did you mean "maxWeight"?` to end a message with, or nothing. */
export function didYouMean(given: string, candidates: Iterable<string>): string {
  const name = closestName(given, candidates);
  return name === undefined ? '' : `; did you mean ${JSON.stringify(name)}?`;
}
