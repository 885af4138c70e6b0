import type { ReactNode } from 'react';
import { Chart } from './chart.js';
import { bestOf, frontierChart, holdingsOf, MARKS, type FrontierData } from './frontier.js';
import { Legend } from './legend.js';
import { SERIES_COLOURS } from './style.js';

interface FrontierPlotProps extends FrontierData {
  label: string;
  height: number;
  linkOf?: (index: number) => string;
}

export function FrontierPlot({ lines, assets, ...chart }: FrontierPlotProps): ReactNode {
  const named = lines.map(({ name }, place) => ({ name, colour: SERIES_COLOURS[place] }));
  const entries = [
    ...named.filter(({ name }) => name),
    bestOf(lines) && MARKS.best,
    holdingsOf(lines) && MARKS.holdings,
    assets && MARKS.assets,
  ];
  return (
    <>
      <Chart {...chart} draw={frontierChart} data={{ lines, assets }} />
      <Legend label={`Legend of ${chart.label}`} entries={entries.filter((entry) => !!entry)} />
    </>
  );
}
