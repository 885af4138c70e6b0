import type { DatasetInfo } from '@coneyard/models';
import { Switch } from '@mantine/core';
import type { ReactNode } from 'react';
import { NumberField, SelectField, TextField } from '../forms/fields.js';
import { useValue } from '../forms/form.js';
import { FieldGrid, Section } from '../forms/layout.js';
import type { Json } from '../forms/paths.js';
import { useChosenDataset } from './datasets.js';

const BACKTEST = ['portfolio', 'backtest'];
const CALENDARS = ['week', 'month', 'quarter'];
const ROWS_IN_A_MONTH = 21;

/** Halfway through the data, so that the first decision has as much history as the test has length. */
function middleOf(dataset?: DatasetInfo): string | undefined {
  const middle = (Date.parse(dataset?.from ?? '') + Date.parse(dataset?.to ?? '')) / 2;
  return Number.isFinite(middle) ? new Date(middle).toISOString().slice(0, 10) : undefined;
}

export function BacktestSection(): ReactNode {
  const [backtest, setBacktest] = useValue<Json>(BACKTEST);
  const dataset = useChosenDataset();
  const every = [...BACKTEST, 'every'];
  const isByRows = !CALENDARS.includes(String(backtest?.every));
  const dates = { type: 'date', min: dataset?.from?.slice(0, 10), max: dataset?.to?.slice(0, 10) };
  return (
    <Section
      title="Backtest"
      note="Walks forward through the history, deciding each time from what was known then."
      path={BACKTEST}
      controls={
        <Switch
          aria-label="Backtest"
          size="md"
          checked={Boolean(backtest)}
          onChange={({ target }) =>
            setBacktest(target.checked ? { from: middleOf(dataset), every: 'month' } : undefined)
          }
        />
      }
    >
      {backtest && (
        <FieldGrid>
          <TextField {...dates} path={[...BACKTEST, 'from']} label="First rebalance" required />
          <TextField {...dates} path={[...BACKTEST, 'to']} label="Until" hint="Empty: the last row." />
          <SelectField
            path={isByRows ? [...BACKTEST, 'calendar'] : every}
            label="Rebalance"
            unset="rows"
            choices={[
              ...CALENDARS.map((unit): [string, string] => [unit, `Every ${unit}`]),
              ['rows', 'Every so many rows'],
            ]}
            onChange={(unit) => setBacktest({ ...backtest, every: unit === 'rows' ? ROWS_IN_A_MONTH : unit })}
          />
          {isByRows && <NumberField path={every} label="Rows between rebalances" whole min={1} required />}
        </FieldGrid>
      )}
    </Section>
  );
}
