import { figure } from '../report.js';

export type Row = [what: string, measured: string];

export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))];
}

export function byPart(figures: [part: string, value: number][], factor = 1): string {
  return figures.map(([part, value]) => `${part} ${figure(value * factor)}`).join(', ');
}

/** Memory early and late in a run. Collections make it swing, so each figure is a median. */
export function memoryTrend(samplesMb: number[]): string {
  const quarter = Math.ceil(samplesMb.length / 4);
  const [second, last] = [samplesMb.slice(quarter, 2 * quarter), samplesMb.slice(-quarter)];
  return `${figure(quantile(second, 0.5))}, then ${figure(quantile(last, 0.5))}`;
}

export async function sampling<T>(everyMs: number, sample: () => void, work: () => Promise<T>): Promise<T> {
  const timer = setInterval(sample, everyMs);
  try {
    return await work();
  } finally {
    clearInterval(timer);
  }
}
