import { Button, Menu, NativeSelect, Select } from '@mantine/core';
import type { DatasetInfo } from '@coneyard/models';
import { useState, type ReactNode } from 'react';
import { Quiet } from '../components/layout.js';
import { plural } from '../formatting/text.js';
import { NumberField, SelectField } from '../forms/fields.js';
import { useValue } from '../forms/form.js';
import { FieldGrid, Panel } from '../forms/layout.js';
import { isRecord, valueAt, type Json, type Path } from '../forms/paths.js';
import { useDatasetsByKind, useTickers } from './datasets.js';
import { Sweepable, type SweepableProps } from './sweepable.js';

const OTHERS = '*';
/** More than this are better kept in a dataset, and would make the form slow. */
const MOST_TICKERS = 100;

type Way = 'one' | 'tickers' | 'column' | 'list';

function wayOf(value: unknown): Way {
  if (Array.isArray(value)) return 'list';
  if (!isRecord(value)) return 'one';
  if (typeof value.dataset === 'string') return 'column';
  return Object.keys(value).length > MOST_TICKERS ? 'list' : 'tickers';
}

export function firstColumn(dataset?: DatasetInfo): Json {
  return { dataset: dataset?.name ?? '', column: dataset?.columns?.[0] ?? '' };
}

/** Picks a column of a dataset that has a row per ticker. */
export function ColumnFields({ path }: { path: Path }): ReactNode {
  const { values } = useDatasetsByKind();
  const [reference, setReference] = useValue<Json>(path);
  const find = (name: unknown) => values.find((dataset) => dataset.name === name);
  const { version, ...unpinned } = reference ?? {};
  return (
    <>
      <SelectField
        path={[...path, 'dataset']}
        label="Dataset"
        required
        hint={
          values.length === 0
            ? 'Drop a file with a row per ticker anywhere on this page.'
            : version !== undefined && `Held at version ${version}.`
        }
        choices={values.map(({ name }) => [name, name])}
        onChange={(name) => setReference({ ...unpinned, ...firstColumn(find(name)) })}
      />
      <SelectField
        path={[...path, 'column']}
        label="Column"
        required
        choices={(find(reference?.dataset)?.columns ?? []).map((column) => [column, column])}
      />
    </>
  );
}

export interface PerAssetProps extends SweepableProps {
  /** Whether a ticker's empty field means that it has no limit. */
  isLimit?: boolean;
}

function ByTicker({ path, label, hint, placeholder, isLimit, ...field }: PerAssetProps): ReactNode {
  const [values = {}, setValues] = useValue<Json>(path);
  const [added, setAdded] = useState<string>();
  const unlisted = [OTHERS, ...useTickers()].filter((ticker) => !Object.hasOwn(values, ticker));
  const titleOf = (ticker: string) => (ticker === OTHERS ? 'All others' : ticker);
  const without = (gone: string) =>
    Object.fromEntries(Object.entries(values).filter(([ticker]) => ticker !== gone));
  return (
    <div className="ticker-grid">
      {Object.keys(values).map((ticker) => (
        <Sweepable
          {...field}
          key={ticker}
          path={[...path, ticker]}
          label={titleOf(ticker)}
          parameter={`${field.parameter ?? path.at(-1)}${ticker === OTHERS ? '' : `_${ticker}`}`}
          placeholder={isLimit ? 'No limit' : undefined}
          required={!isLimit}
          autoFocus={ticker === added}
          whenEmpty={null}
          otherWays={<Menu.Item onClick={() => setValues(without(ticker))}>Remove</Menu.Item>}
        />
      ))}
      <Select
        label="Add a ticker"
        searchable
        selectFirstOptionOnChange
        limit={50}
        nothingFoundMessage="No such ticker"
        data={unlisted.map((ticker) => ({ value: ticker, label: titleOf(ticker) }))}
        key={Object.keys(values).length}
        value={null}
        // Enter with no match must not send the form.
        onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
        onChange={(ticker) => {
          if (!ticker) return;
          setAdded(ticker);
          setValues({ ...values, [ticker]: null });
        }}
      />
    </div>
  );
}

function ManyValues(props: PerAssetProps): ReactNode {
  const { path, percent } = props;
  const [value] = useValue<object>(path);
  const way = wayOf(value);
  if (way === 'tickers') return <ByTicker {...props} />;
  if (way === 'list')
    return <Quiet>{plural(Object.keys(value ?? {}).length, 'value')}, which the JSON can change.</Quiet>;
  return (
    <>
      <FieldGrid>
        <ColumnFields path={path} />
        <NumberField path={[...path, 'default']} label="For a ticker with no value" percent={percent} />
      </FieldGrid>
      <Quiet>
        {valueAt(value, ['version']) === undefined && 'Each run reads the newest version. '}
        {percent && 'The column holds fractions, such as 0.05 for 5%.'}
      </Quiet>
    </>
  );
}

/** One number for all assets, or one for each: typed in, or from a dataset. */
export function PerAsset(props: PerAssetProps): ReactNode {
  const { path, label, hint, isLimit, placeholder } = props;
  const [value, setValue] = useValue<unknown>(path);
  const [dataset] = useDatasetsByKind().values;
  if (wayOf(value) === 'one') {
    const otherWays = (
      <>
        <Menu.Item onClick={() => setValue(value === undefined ? {} : { [OTHERS]: value })}>
          Set by ticker
        </Menu.Item>
        <Menu.Item onClick={() => setValue(firstColumn(dataset))}>Take from a dataset</Menu.Item>
      </>
    );
    return (
      <Sweepable
        {...props}
        placeholder={isLimit && value === null ? 'No limit' : placeholder}
        otherWays={otherWays}
      />
    );
  }
  const reset = (
    <Button
      variant="subtle"
      size="compact-sm"
      miw="max-content"
      onClick={() => setValue(valueAt(value, [OTHERS]))}
    >
      Use one value
    </Button>
  );
  return (
    <Panel path={path} label={label} hint={hint} controls={reset}>
      <ManyValues {...props} />
    </Panel>
  );
}

/** As `PerAsset`, for positions, where one number for all assets is the rare case. */
export function Positions({
  none,
  onNone,
  children,
  ...props
}: PerAssetProps & { none: string; onNone?: () => void; children?: ReactNode }): ReactNode {
  const { path, label, hint } = props;
  const [value, setValue] = useValue<unknown>(path);
  const [dataset] = useDatasetsByKind().values;
  const equalWeight = 1 / (useTickers().length || 1);
  const way = value === undefined ? '' : wayOf(value);
  const starts: Json = { one: props.percent ? equalWeight : 0, tickers: {}, column: firstColumn(dataset) };
  return (
    <>
      <NativeSelect
        label={label}
        description={hint}
        value={way}
        onChange={({ target }) => (!target.value && onNone ? onNone() : setValue(starts[target.value]))}
        data={[
          { value: '', label: none },
          { value: 'tickers', label: 'Typed in by ticker' },
          { value: 'column', label: 'From a dataset' },
          { value: 'one', label: 'The same in each asset' },
          ...(way === 'list' ? [{ value: 'list', label: 'As in the JSON' }] : []),
        ]}
      />
      {children}
      {way === 'one' && (
        <Sweepable {...props} label={`${label}, each asset`} hint={undefined} required whenEmpty={null} />
      )}
      {way !== '' && way !== 'one' && (
        <Panel path={path} label={`${label} by ticker`}>
          <ManyValues {...props} />
        </Panel>
      )}
    </>
  );
}

/** Numbers that can only be given by ticker. */
export function TickerValues(props: PerAssetProps): ReactNode {
  return (
    <Panel path={props.path} label={props.label}>
      <ByTicker {...props} />
    </Panel>
  );
}
