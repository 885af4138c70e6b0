const given = new URLSearchParams((process.env.TUNE ?? '').replaceAll(',', '&'));
export function tune(name: string, value: number): number {
  return given.has(name) ? Number(given.get(name)) : value;
}
