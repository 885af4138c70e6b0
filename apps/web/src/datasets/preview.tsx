import type { DatasetInfo } from '@coneyard/models';
import { MultiSelect } from '@mantine/core';
import { useMemo, useState, type ReactNode } from 'react';
import { useFixed } from '../api/hooks.js';
import { Chart } from '../charts/chart.js';
import { historyChart } from '../charts/history.js';
import { Legend } from '../charts/legend.js';
import { SERIES_COLOURS } from '../charts/style.js';
import { Card, Folded } from '../components/layout.js';
import { PagedRows } from '../components/paging.js';
import { Loaded } from '../components/states.js';
import { growthOf, readContent } from './content.js';

/** The whole table is downloaded to show it, so a larger one waits to be asked for. */
const MOST_CELLS = 1e6;
const SHOWN_COLUMNS = 6;
const HEIGHT = 300;

function Table({ label, header, rows }: { label: string; header: string[]; rows: string[][] }): ReactNode {
  return (
    <PagedRows
      label={label}
      compact={header.length <= 3}
      pageSize={15}
      rows={rows}
      keyOf={([key]) => key}
      columns={header.map((title, at) => ({
        title,
        cell: (row: string[]) => row[at] || '–',
        numeric: at > 0,
      }))}
    />
  );
}

function Series({ dataset, rows }: { dataset: DatasetInfo; rows: string[][] }): ReactNode {
  const { assets, kind } = dataset;
  const [chosen, setChosen] = useState(assets.slice(0, SERIES_COLOURS.length));
  const history = useMemo(() => {
    const series = chosen.map((name, place) => {
      const column = assets.indexOf(name) + 1;
      return {
        name,
        colour: SERIES_COLOURS[place],
        values: growthOf(
          rows.map((row) => row[column]),
          kind === 'returns',
        ),
      };
    });
    return { dates: rows.map(([date]) => date), series, title: 'Value of 100' };
  }, [assets, kind, rows, chosen]);
  const columns = chosen.map((name) => assets.indexOf(name) + 1);
  return (
    <>
      {assets.length > SERIES_COLOURS.length && (
        <MultiSelect
          label="Assets shown"
          searchable
          limit={50}
          data={assets}
          value={chosen}
          onChange={(names) => setChosen(names.slice(-SERIES_COLOURS.length))}
        />
      )}
      <Chart label="Preview of the dataset" height={HEIGHT} draw={historyChart} data={history} />
      <Legend label="Legend of the preview" entries={history.series} />
      <Table
        label="Latest rows"
        header={['Date', ...chosen]}
        rows={rows
          .slice(-5)
          .reverse()
          .map((row) => [0, ...columns].map((at) => row[at]))}
      />
    </>
  );
}

function Content({ dataset }: { dataset: DatasetInfo }): ReactNode {
  const { name, version, kind, columns = [], assets } = dataset;
  const content = useFixed(['content', name, version], () => readContent(name, version));
  const isValues = kind === 'values';
  const note = isValues
    ? columns.length > SHOWN_COLUMNS && `The first ${SHOWN_COLUMNS} of ${columns.length} columns.`
    : 'Each asset starts at 100. A jump may be a split that the file does not adjust for.';
  return (
    <Card title="Preview" note={note}>
      <Loaded query={content} height={HEIGHT}>
        {(rows) =>
          isValues ? (
            <Table label="Values" header={['Ticker', ...columns.slice(0, SHOWN_COLUMNS)]} rows={rows} />
          ) : (
            <Series key={assets.join()} dataset={dataset} rows={rows} />
          )
        }
      </Loaded>
    </Card>
  );
}

export function Preview({ dataset }: { dataset: DatasetInfo }): ReactNode {
  const content = <Content dataset={dataset} />;
  const cells = dataset.rows * (dataset.columns ?? dataset.assets).length;
  return cells > MOST_CELLS ? (
    <Folded title="Download this large table and preview it">{content}</Folded>
  ) : (
    content
  );
}
