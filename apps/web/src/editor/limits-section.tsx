import { Group, NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { NamesField, TextField } from '../forms/fields.js';
import { useValue } from '../forms/form.js';
import { FieldGrid, ListField, More, Section } from '../forms/layout.js';
import { isRecord, type Json, type Path } from '../forms/paths.js';
import { useDatasetsByKind, useTickers } from './datasets.js';
import { ColumnFields, firstColumn, PerAsset, Positions } from './per-asset.js';
import { Sweepable } from './sweepable.js';

const LIMITS = ['portfolio', 'limits'];
const BENCHMARK = ['portfolio', 'benchmark'];
const at = (...keys: Path) => [...LIMITS, ...keys];
const SHARE = { percent: true, placeholder: 'None' };

function Bounds({ path, stem, percent }: { path: Path; stem: string; percent?: boolean }): ReactNode {
  return (
    <>
      <Sweepable
        path={[...path, 'min']}
        parameter={`${stem}Min`}
        label="At least"
        placeholder="No limit"
        percent={percent}
      />
      <Sweepable
        path={[...path, 'max']}
        parameter={`${stem}Max`}
        label="At most"
        placeholder="No limit"
        percent={percent}
      />
    </>
  );
}

function GroupFields({ path }: { path: Path }): ReactNode {
  const [{ assets, by, ...rest } = {}, setGroup] = useValue<Json>(path);
  const tickers = useTickers();
  const column = firstColumn(useDatasetsByKind().values[0]);
  const way = by ? 'each' : isRecord(assets) ? 'marked' : 'listed';
  const starts: Record<string, Json> = { listed: {}, marked: { assets: column }, each: { by: column } };
  return (
    <>
      <TextField path={[...path, 'name']} label="Name of the group" required />
      <NativeSelect
        label="Members"
        value={way}
        onChange={({ target }) => setGroup({ ...rest, ...starts[target.value] })}
        data={[
          { value: 'listed', label: 'These tickers' },
          { value: 'marked', label: 'Those marked in a column' },
          { value: 'each', label: 'A group per value of a column' },
        ]}
      />
      {way === 'listed' && (
        <div className="field-wide">
          <NamesField path={[...path, 'assets']} label="Tickers" required known={tickers} />
        </div>
      )}
      {way !== 'listed' && <ColumnFields path={[...path, way === 'each' ? 'by' : 'assets']} />}
      {way === 'marked' && (
        <TextField path={[...path, 'assets', 'equals']} label="Marked as" placeholder="The group's name" />
      )}
      <Bounds path={path} stem="group" percent />
    </>
  );
}

export function LimitsSection(): ReactNode {
  const [benchmark] = useValue(BENCHMARK);
  const [cash] = useValue(at('cash'));
  const [trackingError] = useValue(at('trackingError'));
  return (
    <Section title="Limits" note="Left empty, the portfolio is long only and fully invested." path={LIMITS}>
      <FieldGrid>
        <PerAsset
          {...SHARE}
          path={at('maxWeight')}
          label="Maximum weight"
          hint="In any one asset."
          isLimit
          range={{ from: 0.2, to: 0.5, count: 4 }}
        />
        <PerAsset
          path={at('minWeight')}
          label="Minimum weight"
          hint="Below 0 allows short positions."
          placeholder="0"
          percent
          isLimit
          range={{ from: -0.1, to: 0, count: 3 }}
        />
        <Sweepable
          {...SHARE}
          path={at('turnover')}
          label="Maximum turnover"
          hint="Purchases and sales together."
          min={0}
          range={{ from: 0.1, to: 0.5 }}
        />
        <Positions path={BENCHMARK} label="Benchmark" none="None" percent />
        {(benchmark !== undefined || trackingError !== undefined) && (
          <Sweepable
            {...SHARE}
            path={at('trackingError')}
            label="Maximum tracking error"
            min={0}
            range={{ from: 0.01, to: 0.05 }}
          />
        )}
      </FieldGrid>
      <More
        title="Number of assets, cash and leverage"
        paths={['maxAssets', 'minPosition', 'minTrade', 'cash', 'leverage', 'budget'].map((key) => at(key))}
      >
        <FieldGrid>
          <Sweepable
            path={at('maxAssets')}
            label="Most assets held"
            placeholder="Any number"
            whole
            min={1}
            range={{ from: 2, to: 10 }}
          />
          <PerAsset
            {...SHARE}
            path={at('minPosition')}
            label="Smallest position"
            min={0}
            range={{ from: 0.01, to: 0.05 }}
          />
          <PerAsset
            {...SHARE}
            path={at('minTrade')}
            label="Smallest trade"
            min={0}
            range={{ from: 0.005, to: 0.025 }}
          />
          <Sweepable
            path={at('cash', 'min')}
            parameter="minCash"
            label="Least cash"
            placeholder="0"
            percent
          />
          <Sweepable
            path={at('cash', 'max')}
            parameter="maxCash"
            label="Most cash"
            placeholder={cash ? 'No limit' : '0'}
            percent
          />
          <Sweepable
            {...SHARE}
            path={at('leverage')}
            label="Gross exposure"
            hint="Long and short together."
            above={0}
            range={{ from: 1, to: 2 }}
          />
          <Sweepable
            path={at('budget')}
            label="Net exposure"
            hint="0 is market neutral."
            placeholder="100"
            percent
            range={{ from: 0.6, to: 1 }}
          />
        </FieldGrid>
      </More>
      <Group gap="xs">
        <ListField path={at('groups')} noun="Group">
          {(path) => <GroupFields path={path} />}
        </ListField>
        <ListField path={at('exposures')} noun="Exposure" fresh={{ values: {} }}>
          {(path) => (
            <>
              <TextField
                path={[...path, 'name']}
                label="Name of the exposure"
                placeholder="Such as beta"
                required
              />
              <Bounds path={path} stem="exposure" />
              <PerAsset path={[...path, 'values']} parameter="exposure" label="Each asset's value" required />
            </>
          )}
        </ListField>
      </Group>
    </Section>
  );
}
