import type { ReactNode } from 'react';
import { Quiet } from '../components/layout.js';
import { plural } from '../formatting/text.js';
import { NamesField, NumberField, SelectField, TextField } from '../forms/fields.js';
import { useDraft, useValue } from '../forms/form.js';
import { FieldGrid, ListField, More, Section } from '../forms/layout.js';
import { valueAt, withValue, type Json, type Path } from '../forms/paths.js';
import { useChosenDataset, useDatasetsByKind } from './datasets.js';
import { PerAsset, TickerValues } from './per-asset.js';
import { withDataset } from './request.js';
import { Sweepable } from './sweepable.js';

const DATA = ['portfolio', 'data'];
const at = (...keys: Path) => [...DATA, ...keys];
const OTHER_SOURCES = ['returns', 'covariance', 'factors'];
const HALF_LIFE = 63;

function withEstimator(request: Json, estimator: string): Json {
  const chosen = withValue(request, at('estimator'), estimator);
  return withValue(chosen, at('halfLife'), estimator === 'ewma' ? HALF_LIFE : undefined);
}

function Views(): ReactNode {
  const [views] = useValue(at('blackLitterman'));
  return (
    <>
      <Quiet>
        Black-Litterman views tilt the returns that the benchmark implies. Each says what a mix of assets will
        return: 100% of one asset, or 100% of one and -100% of another.
      </Quiet>
      <ListField path={at('blackLitterman', 'views')} noun="View" fresh={{ weights: {} }}>
        {(view) => (
          <>
            <TickerValues path={[...view, 'weights']} label="Mix of assets" parameter="view" percent />
            <Sweepable
              path={[...view, 'return']}
              parameter="viewReturn"
              label="Will return"
              percent
              required
            />
            <Sweepable
              path={[...view, 'confidence']}
              parameter="viewConfidence"
              label="Confidence in the view"
              placeholder="As in the market"
              percent
              above={0}
              max={100}
              range={{ from: 0.1, to: 0.9 }}
            />
          </>
        )}
      </ListField>
      {views !== undefined && (
        <FieldGrid>
          <PerAsset
            path={at('blackLitterman', 'marketWeights')}
            label="Market weights"
            placeholder="The benchmark"
            percent
          />
        </FieldGrid>
      )}
    </>
  );
}

export function DataSection(): ReactNode {
  const { draft, change } = useDraft();
  const { series } = useDatasetsByKind();
  const dataset = useChosenDataset();
  const asOf = valueAt(draft, at('asOf'));
  const other = OTHER_SOURCES.find((key) => valueAt(draft, at(key)) !== undefined);
  const readsDataset = !other || valueAt(draft, at('dataset')) !== undefined;
  const rows = (dataset?.rows ?? 0) - 1;

  function choose(name: string): void {
    const chosen = series.find((dataset) => dataset.name === name);
    if (chosen) change((draft) => withDataset(draft, chosen));
  }

  return (
    <Section title="Data" note="The history from which returns and risk are estimated." path={DATA}>
      {other && <Quiet>This portfolio has its own {other}, which the JSON can change.</Quiet>}
      {readsDataset && (
        <FieldGrid>
          <SelectField
            path={at('dataset')}
            label="Prices"
            required
            hint={
              dataset
                ? `${plural(dataset.assets.length, 'asset')}, ${dataset.from} to ${dataset.to}`
                : series.length === 0 && 'Drop a price file anywhere on this page.'
            }
            choices={series.map(({ name }) => [name, name])}
            onChange={choose}
          />
          <Sweepable
            path={at('lookback')}
            label="Look back"
            hint="The latest returns to use."
            placeholder="All"
            unit="rows"
            whole
            min={2}
            range={{
              from: Math.max(2, Math.floor(rows / 8)),
              to: 4 * Math.max(2, Math.floor(rows / 8)),
              count: 4,
            }}
          />
          <SelectField
            path={at('estimator')}
            label="Estimate"
            hint="Shrinkage gives steadier weights."
            unset="sample"
            choices={[
              ['ledoit_wolf', 'Ledoit-Wolf shrinkage'],
              ['sample', 'Sample covariance'],
              ['ewma', 'Exponentially weighted'],
            ]}
            onChange={(estimator) => change((draft) => withEstimator(draft, estimator))}
          />
          {valueAt(draft, at('estimator')) === 'ewma' && (
            <Sweepable path={at('halfLife')} label="Half-life" unit="rows" above={0} required />
          )}
        </FieldGrid>
      )}
      <More
        title="Assets, dates and forecasts"
        paths={['assets', 'asOf', 'version', 'missing', 'expectedReturns', 'blackLitterman'].map((key) =>
          at(key),
        )}
      >
        <NamesField
          path={at('assets')}
          label="Assets"
          placeholder="All of the dataset"
          known={dataset?.assets ?? []}
        />
        <FieldGrid>
          {readsDataset && (
            <>
              <TextField
                path={at('asOf')}
                label="As of"
                hint="Empty: the last row."
                type={asOf === undefined || /^\d/.test(String(asOf)) ? 'date' : 'text'}
              />
              <NumberField
                path={at('version')}
                label="Version of the prices"
                placeholder="The newest"
                whole
                min={1}
              />
              <SelectField
                path={at('missing')}
                label="If a price is missing"
                unset="refuse"
                choices={[
                  ['refuse', 'Stop, and say which'],
                  ['drop_assets', 'Leave the asset out'],
                  ['drop_dates', 'Leave the date out'],
                ]}
              />
            </>
          )}
          <Sweepable
            path={at('periodsPerYear')}
            label="Rows in a year"
            hint="252 makes daily figures yearly."
            placeholder="1"
            above={0}
          />
          <PerAsset
            path={at('expectedReturns')}
            label="Expected returns"
            placeholder="From the history"
            percent
          />
        </FieldGrid>
        <Views />
      </More>
    </Section>
  );
}
