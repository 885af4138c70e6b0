const MOST_NAMED = 5;

/** To so many significant digits, with no trailing zeros. */
export function rounded(value: number, digits = 3): string {
  return String(Number(value.toPrecision(digits)));
}

export function percent(value: number, digits = 3): string {
  return `${rounded(100 * value, digits)}%`;
}

/** "A, B and C", and for a long list "A, B, C, D, E and 7 more". */
export function listed(items: readonly string[]): string {
  const more = items.length - MOST_NAMED;
  const shown = more > 1 ? [...items.slice(0, MOST_NAMED), `${more} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join('');
}
