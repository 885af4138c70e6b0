const given = Object.fromEntries(new URLSearchParams((process.env.TUNE ?? '').replaceAll(',', '&')));
export function tune(name: string, value: number): number {
  return name in given ? Number(given[name]) : value;
}
export const counts = { f: 0, s: 0 };
