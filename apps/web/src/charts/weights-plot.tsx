import type { ReactNode } from 'react';
import { Chart } from './chart.js';
import { Legend } from './legend.js';
import { bandsOf, weightsChart, type WeightsData } from './weights.js';

interface WeightsPlotProps extends WeightsData {
  label: string;
  height: number;
  linkOf?: (index: number) => string;
}

export function WeightsPlot({ columns, riskName, ...chart }: WeightsPlotProps): ReactNode {
  return (
    <>
      <Chart {...chart} draw={weightsChart} data={{ columns, riskName }} />
      <Legend label={`Legend of ${chart.label}`} entries={bandsOf(columns)} />
    </>
  );
}
