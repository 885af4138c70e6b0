import { InputError, quote, type SweepInfo, type SweepLayout, type SweepPlot } from '@coneyard/models';
import { unpackJson, unpackPointSet, type Store } from '@coneyard/store';
import { toRow } from '@coneyard/sweeps';
import { z } from 'zod';
import { keyValuePairs, pageSize, splitPair } from '../http/query.js';
import { indicesOn, sampleAxes, stepOf } from './sampling.js';

/** Each point of a portfolio carries a weight for every asset, so a wide one gets fewer points. */
const MAX_WEIGHTS = 200_000;
/** The sweep is cut into so many stretches, and each shows its first unsolved point. */
const UNSOLVED_STRETCHES = 200;

export const plotQuery = z.object({
  max: pageSize(2000, 10_000).describe('The most points to return.'),
  at: keyValuePairs.optional().describe("NAME=STEP keeps only the STEP-th value, from 0, of a grid's axis."),
});
export type PlotQuery = z.infer<typeof plotQuery>;

function pinsOf({ parameters, shape }: SweepInfo, at: string[]): Map<number, number> {
  const pin = ([name, step]: [string, string]): [number, number] => {
    const axis = parameters.indexOf(name);
    if (!shape || axis < 0)
      throw new InputError(`the sweep has no grid axis ${quote(name)}`, { field: 'at' });
    if (/^\d+$/.test(step) && Number(step) < shape[axis]) return [axis, Number(step)];
    throw new InputError(`${quote(name)} has the steps 0 to ${shape[axis] - 1}`, { field: 'at' });
  };
  return new Map(at.map(splitPair).map(pin));
}

async function portfolioLayout({ documents }: Store, { id, kind }: SweepInfo): Promise<Partial<SweepLayout>> {
  return kind === 'portfolio' ? unpackJson<SweepLayout>(await documents.read(id, 'layout')) : {};
}

async function keptAxes(store: Store, id: string, steps: number[][]): Promise<SweepPlot['axes']> {
  const points = unpackPointSet(await store.documents.read(id, 'points'));
  if (!('axes' in points)) return null;
  return points.names.map((name, axis) => ({
    name,
    values: steps[axis].map((step) => (points.axes[axis] as number[])[step]),
  }));
}

/** A regular sample of the sweep, whose cost does not depend on the number of its points. */
export async function plotOf(
  store: Store,
  sweep: SweepInfo,
  { max, at = [] }: PlotQuery,
): Promise<SweepPlot> {
  const { id } = sweep;
  const { total } = sweep.progress;
  const shape = sweep.shape ?? [total];
  const pins = pinsOf(sweep, at);
  const { assets = [], assetFigures } = await portfolioLayout(store, sweep);
  const steps = sampleAxes(shape, pins, Math.min(max, Math.ceil(MAX_WEIGHTS / assets.length)));
  const sample = indicesOn(shape, steps);
  const sampled = steps.some((kept, axis) => !pins.has(axis) && kept.length < shape[axis]);
  const rowsAt = async (indices: number[]) =>
    (await store.points.at(id, indices)).map((point) => toRow(point));

  let missed: number[] = [];
  if (sampled) {
    const length = Math.ceil(total / UNSOLVED_STRETCHES);
    const starts = Array.from({ length: Math.ceil(total / length) }, (_, stretch) => stretch * length);
    const inSample = new Set(sample);
    const isPinned = (index: number) =>
      [...pins].every(([axis, step]) => stepOf(shape, axis, index) === step);
    missed = (await store.points.firstUnsolved(id, starts, length)).filter(
      (i) => !inSample.has(i) && isPinned(i),
    );
  }
  return {
    sampled,
    axes: sweep.shape && (await keptAxes(store, id, steps)),
    assets: assetFigures,
    points: await rowsAt(sample),
    unsolved: await rowsAt(missed),
  };
}
