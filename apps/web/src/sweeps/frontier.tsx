import type { SweepInfo, SweepRow } from '@coneyard/models';
import { useState, type ReactNode } from 'react';
import { usePart } from '../api/hooks.js';
import { client } from '../api/server.js';
import { Chart } from '../charts/chart.js';
import { frontierChart, hasPortfolio, weightsChart } from '../charts/portfolio.js';
import { Choice } from '../components/filters.js';
import { Card, SideBySide } from '../components/layout.js';
import { Empty, Loaded } from '../components/states.js';
import { plural } from '../formatting/text.js';
import { pointLink } from '../routing/links.js';
import { sampleNote, useSlice, varyingOf } from './slice.js';

const HEIGHT = 300;
const MOST_POINTS = 300;
const NO_ROWS: SweepRow[] = [];

/** The longest axis, which is likely the one that traces the frontier. */
function longestOf(sweep: SweepInfo): string {
  const { parameters, shape } = sweep;
  return shape ? parameters[shape.indexOf(Math.max(...shape))] : parameters[0];
}

/** The efficient frontier and the weights along it. `origin` says which sweep it is, on a page of several. */
export function Frontier({ sweep, origin }: { sweep: SweepInfo; origin?: ReactNode }): ReactNode {
  const varying = varyingOf(sweep);
  const [along, setAlong] = useState(longestOf(sweep));
  const { plot, sliders } = useSlice(sweep, [along], MOST_POINTS);
  const hasSlices = sweep.shape !== null && varying.length > 1;
  const others = usePart(sweep, ['all slices'], async () =>
    hasSlices ? (await client.getSweepPlot(sweep.id, { max: MOST_POINTS })).points : NO_ROWS,
  );
  const unsolved = plot.data?.points.filter((row) => !hasPortfolio(row)).length;

  const chart = (label: string, draw: typeof frontierChart) => (
    <Loaded query={plot} height={HEIGHT}>
      {({ points, free }) =>
        points.some(hasPortfolio) ? (
          <Chart
            label={label}
            height={HEIGHT}
            draw={draw}
            data={{
              points,
              others: others.data ?? NO_ROWS,
              along: sweep.shape || varying.length === 1 ? free[0] : undefined,
            }}
            linkOf={(index) => pointLink(sweep, index)}
          />
        ) : (
          <Empty title="No portfolio here">None of these points has an optimal solution.</Empty>
        )
      }
    </Loaded>
  );
  return (
    <SideBySide>
      <Card
        title="Efficient frontier"
        note={
          origin ??
          `${plot.data ? sampleNote({ ...plot.data, unsolved: [] }) : ''}Click a portfolio to open it.`
        }
        controls={
          hasSlices && (
            <Choice
              label="Along"
              value={along}
              choices={varying.map((name) => [name, `Along: ${name}`])}
              onChange={setAlong}
            />
          )
        }
      >
        {chart('Efficient frontier', frontierChart)}
        {sliders}
      </Card>
      <Card
        title="Weights along the frontier"
        note={`From least risk to most.${unsolved ? ` Left out: ${plural(unsolved, 'point')} without a solution.` : ''}`}
      >
        {chart('Weights along the frontier', weightsChart)}
      </Card>
    </SideBySide>
  );
}
