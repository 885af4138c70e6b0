import type { SweepInfo, SweepPlot } from '@coneyard/models';
import { Checkbox } from '@mantine/core';
import { useMemo, useState, type ReactNode } from 'react';
import { usePart } from '../api/hooks.js';
import { client } from '../api/server.js';
import { ACCOUNT_AXIS, longestOf, varyingOf } from '../api/work.js';
import { FrontierPlot } from '../charts/frontier-plot.js';
import { hasPortfolio, linesOf, MOST_LINES } from '../charts/frontier.js';
import { parameterLines } from '../charts/points.js';
import { WeightsPlot } from '../charts/weights-plot.js';
import { Choice } from '../components/filters.js';
import { Card, SideBySide } from '../components/layout.js';
import { Empty, Loaded } from '../components/states.js';
import { riskName, riskOf } from '../formatting/portfolio.js';
import { plural, whole } from '../formatting/text.js';
import { pointLink } from '../routing/links.js';
import { useSlice } from './slice.js';

const HEIGHT = 300;
const MOST_POINTS = 300;
const MOST_POINTS_OF_ALL_LINES = 600;
/** More assets than this crowd the frontier into a corner, so they are shown only on request. */
const MOST_ASSETS = 50;

/** The steps at which the grid's other axes are held for each line: all of them, or an even sample. */
function stepsOfLines({ parameters, shape }: SweepInfo, others: string[]) {
  const lengths = shape ? others.map((name) => shape[parameters.indexOf(name)]) : [];
  const total = lengths.reduce((product, length) => product * length, 1);
  const count = Math.min(total, MOST_LINES);
  const steps = Array.from({ length: count }, (_, line) => {
    let rest = count > 1 ? Math.round((line * (total - 1)) / (count - 1)) : 0;
    const at: Record<string, number> = {};
    for (let axis = lengths.length - 1; axis >= 0; axis--) {
      at[others[axis]] = rest % lengths[axis];
      rest = Math.floor(rest / lengths[axis]);
    }
    return at;
  });
  return { total, steps };
}

async function readLines(sweep: SweepInfo, along: string) {
  const others = varyingOf(sweep).filter((name) => name !== along);
  const { total, steps } = stepsOfLines(sweep, others);
  const max = Math.min(MOST_POINTS, Math.floor(MOST_POINTS_OF_ALL_LINES / steps.length));
  const plots = await Promise.all(steps.map((at) => client.getSweepPlot(sweep.id, { at, max })));
  const points = plots.flatMap(({ points }) => points);
  const notes = [
    total > steps.length && `${steps.length} of ${whole(total)} frontiers. `,
    plots.some(({ sampled }) => sampled) && `An even sample of ${whole(points.length)} points. `,
  ];
  return {
    lines: linesOf(points, along, others),
    assets: plots.find(({ assets }) => assets)?.assets,
    note: notes.filter(Boolean).join(''),
  };
}

const NOTHING = <Empty title="No portfolio here">None of these points has an optimal solution.</Empty>;

function Weights({ sweep, plot: { points } }: { sweep: SweepInfo; plot: SweepPlot }): ReactNode {
  const rows = useMemo(() => points.filter(hasPortfolio), [points]);
  const columns = useMemo(
    () =>
      rows
        .map((row) => ({
          x: riskOf(row.portfolio),
          weights: row.portfolio.weights,
          heading: parameterLines(row),
          index: row.index,
        }))
        .sort((a, b) => a.x - b.x),
    [rows],
  );
  if (rows.length === 0) return NOTHING;
  return (
    <WeightsPlot
      label="Weights along the frontier"
      height={HEIGHT}
      columns={columns}
      riskName={riskName(rows[0].portfolio.riskMeasure)}
      linkOf={(index) => pointLink(sweep, index)}
    />
  );
}

/** The efficient frontiers and the weights along one. `origin` says which sweep it is, on a page of several. */
export function Frontier({ sweep, origin }: { sweep: SweepInfo; origin?: ReactNode }): ReactNode {
  const choices = varyingOf(sweep).filter((name) => name !== ACCOUNT_AXIS);
  const [along, setAlong] = useState(longestOf(sweep));
  const frontiers = usePart(sweep, ['frontiers', along], () => readLines(sweep, along));
  const { plot, sliders } = useSlice(sweep, [along], MOST_POINTS);
  const unsolved = plot.data?.points.filter((row) => !hasPortfolio(row)).length;
  const assetCount = Object.keys(frontiers.data?.assets ?? {}).length;
  const [showsAssets = assetCount <= MOST_ASSETS, setShowsAssets] = useState<boolean>();
  return (
    <SideBySide>
      <Card
        title="Efficient frontier"
        note={origin ?? `${frontiers.data?.note ?? ''}Click a portfolio to open it.`}
        controls={
          <>
            {assetCount > 0 && (
              <Checkbox
                size="xs"
                label="Show assets"
                checked={showsAssets}
                onChange={({ target }) => setShowsAssets(target.checked)}
              />
            )}
            {choices.length > 1 && !origin && (
              <Choice
                label="Along"
                value={along}
                choices={choices.map((name) => [name, `Along: ${name}`])}
                onChange={setAlong}
              />
            )}
          </>
        }
      >
        <Loaded query={frontiers} height={HEIGHT}>
          {({ lines, assets }) =>
            lines.length === 0 ? (
              NOTHING
            ) : (
              <FrontierPlot
                label="Efficient frontier"
                height={HEIGHT}
                lines={lines}
                assets={showsAssets ? assets : undefined}
                linkOf={(index) => pointLink(sweep, index)}
              />
            )
          }
        </Loaded>
      </Card>
      <Card
        title="Weights along the frontier"
        note={`From least risk to most.${unsolved ? ` Left out: ${plural(unsolved, 'point')} without a solution.` : ''}`}
      >
        <Loaded query={plot} height={HEIGHT}>
          {(plot) => <Weights sweep={sweep} plot={plot} />}
        </Loaded>
        {sliders}
      </Card>
    </SideBySide>
  );
}
