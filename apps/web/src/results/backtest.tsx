import type { Solution } from '@coneyard/client';
import { useMemo, type ReactNode } from 'react';
import { Chart } from '../charts/chart.js';
import { drawdownsOf, historyChart } from '../charts/history.js';
import { Legend } from '../charts/legend.js';
import { SERIES_COLOURS, timeOf } from '../charts/style.js';
import { WeightsPlot } from '../charts/weights-plot.js';
import type { Column } from '../charts/weights.js';
import { Card, Facts, Quiet, SideBySide } from '../components/layout.js';
import { OutcomeBadge } from '../components/marks.js';
import { PagedRows } from '../components/paging.js';
import { backtestMeasures, shown } from '../formatting/portfolio.js';
import { percent, plural, sentence, weight } from '../formatting/text.js';

type Walk = NonNullable<Solution['backtest']>;

const START = 100;
const BENCHMARK_COLOUR = '#868e96';

function drawn({ dates, values, benchmarkValues, rebalances }: Walk) {
  const paths = [
    { name: 'Portfolio', colour: SERIES_COLOURS[0], values },
    ...(benchmarkValues ? [{ name: 'Benchmark', colour: BENCHMARK_COLOUR, values: benchmarkValues }] : []),
  ];
  const columnAt = (date: string, weights: Column['weights']): Column => ({
    x: timeOf(date),
    weights,
    heading: [['Date', date]],
  });
  const columns = rebalances.map(({ date, weights }) => columnAt(date, weights));
  return {
    value: paths.map((path) => ({ ...path, values: path.values.map((value) => START * value) })),
    drawdown: paths.map((path) => ({ ...path, values: drawdownsOf(path.values, 1) })),
    // The last weights last until the end.
    columns: [
      ...columns,
      ...columns.slice(-1).map((last) => ({ ...last, x: timeOf(dates[dates.length - 1]) })),
    ],
  };
}

export function Backtest({ backtest }: { backtest: Walk }): ReactNode {
  const { dates, rebalances, summary } = backtest;
  const { value, drawdown, columns } = useMemo(() => drawn(backtest), [backtest]);
  const benchmark = shown(backtestMeasures(summary.benchmark ?? {}));
  const figures = Object.entries(shown(backtestMeasures(summary))).map(([name, text]) => [
    name,
    <>
      {text}
      {benchmark[name] && <span className="beside">Benchmark {benchmark[name]}</span>}
    </>,
  ]);
  const kept =
    summary.unsolved > 0
      ? ` At ${summary.unsolved} of them there was no solution, and the holdings were kept.`
      : '';
  return (
    <>
      <Card
        title="Backtest"
        note={`${dates[0]} to ${dates.at(-1)}, with ${plural(rebalances.length, 'rebalance')}.${kept}`}
      >
        <Facts large values={Object.fromEntries(figures)} />
        <Chart
          label="Value over time"
          height={260}
          draw={historyChart}
          data={{ dates, series: value, title: `Value of ${START}` }}
        />
        <Chart
          label="Drawdown over time"
          height={140}
          draw={historyChart}
          data={{ dates, series: drawdown, title: 'Drawdown', isLoss: true }}
        />
        {value.length > 1 && <Legend label="Legend of the backtest" entries={value} />}
      </Card>
      <SideBySide>
        <Card title="Weights at each rebalance">
          {columns.length > 0 ? (
            <WeightsPlot label="Weights over time" height={300} columns={columns} />
          ) : (
            <Quiet>None.</Quiet>
          )}
        </Card>
        <Card title="Rebalances">
          <PagedRows
            label="Rebalances"
            compact={summary.unsolved === 0}
            pageSize={7}
            rows={rebalances.toReversed()}
            keyOf={({ date }) => date}
            columns={[
              { title: 'Date', cell: ({ date }) => date },
              { title: 'Outcome', cell: ({ status }) => <OutcomeBadge outcome={status} /> },
              { title: 'Turnover', cell: ({ turnover }) => weight(turnover), numeric: true },
              summary.cost > 0 && {
                title: 'Cost',
                cell: ({ cost }) => percent(cost),
                numeric: true,
                wideOnly: true,
              },
              rebalances.some(({ note }) => note) && {
                title: 'Note',
                cell: ({ note }) => note && sentence(note),
              },
            ]}
          />
        </Card>
      </SideBySide>
    </>
  );
}
