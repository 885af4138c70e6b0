import type { ReactNode } from 'react';
import { Quiet } from '../components/layout.js';
import { plural } from '../formatting/text.js';
import { SelectField } from '../forms/fields.js';
import { useDraft, useValue } from '../forms/form.js';
import { FieldGrid, More, Section } from '../forms/layout.js';
import { valueAt, withValue, type Json, type Path } from '../forms/paths.js';
import { useDatasetsByKind } from './datasets.js';
import { PerAsset, Positions } from './per-asset.js';
import { Sweepable } from './sweepable.js';

const at = (...keys: Path) => ['portfolio', ...keys];
const without = (request: Json, ...keys: string[]) =>
  keys.reduce((rest, key) => withValue(rest, at(key), undefined), request);

function withUnit(request: Json, unit: string): Json {
  const unused = { weights: ['cash', 'prices', 'lotSize'], money: ['prices', 'lotSize'] }[unit] ?? [];
  return withValue(without(request, ...unused), at('holdingsUnit'), unit);
}

function Accounts(): ReactNode {
  const { change } = useDraft();
  const [accounts] = useValue(['accounts']);
  const { values } = useDatasetsByKind();
  if (Array.isArray(accounts))
    return <Quiet>{plural(accounts.length, 'account')}, which the JSON can change.</Quiet>;
  const choose = (request: Json, dataset: string) =>
    dataset
      ? withValue(without(request, 'holdings', 'cash'), ['accounts'], { dataset })
      : withValue(withUnit(request, 'weights'), ['accounts'], undefined);
  return (
    <SelectField
      path={['accounts', 'dataset']}
      label="Accounts"
      hint="A dataset of each one's holdings."
      choices={[
        ['', 'One portfolio'],
        ...values.map(({ name }): [string, string] => [name, `Every account in ${name}`]),
      ]}
      onChange={(dataset) => change((draft) => choose(draft, dataset))}
    />
  );
}

export function HoldingsSection(): ReactNode {
  const { draft, change } = useDraft();
  const unit = valueAt(draft, at('holdingsUnit')) ?? 'weights';
  const hasAccounts = 'accounts' in draft;
  const hasHoldings = valueAt(draft, at('holdings')) !== undefined;
  const hasValues = useDatasetsByKind().values.length > 0;
  const cost = { percent: true, min: 0, placeholder: '0' };
  const unitField = (hasHoldings || hasAccounts) && (
    <SelectField
      path={at('holdingsUnit')}
      label="Holdings are in"
      hint="Trades come in the same unit."
      unset="weights"
      choices={[
        ['weights', 'Weights'],
        ['money', 'Money'],
        ['shares', 'Shares'],
      ]}
      onChange={(unit) => change((draft) => withUnit(draft, unit))}
    />
  );
  return (
    <Section
      title="Holdings and costs"
      note="With holdings, the result includes the trades."
      path={at('costs')}
    >
      <FieldGrid>
        {!hasHoldings && (hasAccounts || hasValues) && <Accounts />}
        {hasAccounts ? (
          unitField
        ) : (
          <Positions
            path={at('holdings')}
            label="Holdings"
            hint="What is held now."
            none="None: start from cash"
            percent={unit === 'weights'}
            onNone={() =>
              change((draft) => without(draft, 'holdings', 'holdingsUnit', 'cash', 'prices', 'lotSize'))
            }
          >
            {unitField}
          </Positions>
        )}
        {unit !== 'weights' && !hasAccounts && (
          <Sweepable path={at('cash')} label="Cash held" hint="In money." placeholder="0" />
        )}
        {unit === 'shares' && (
          <PerAsset
            path={at('lotSize')}
            label="Lot size"
            hint="0 allows fractions."
            placeholder="1"
            min={0}
          />
        )}
        <PerAsset
          {...cost}
          path={at('costs', 'linear')}
          parameter="tradingCost"
          label="Trading cost"
          hint="Of the amount traded."
          range={{ from: 0, to: 0.004 }}
        />
      </FieldGrid>
      <More
        title="Other costs"
        paths={[
          ...['impact', 'fixed', 'borrow', 'margin'].map((key) => at('costs', key)),
          at('data', 'cashReturn'),
        ]}
      >
        <FieldGrid>
          <PerAsset
            {...cost}
            path={at('costs', 'impact')}
            label="Market impact"
            hint="Of a trade of the whole portfolio."
          />
          {['impact', 'impactExponent'].some((key) => valueAt(draft, at('costs', key)) !== undefined) && (
            <Sweepable
              path={at('costs', 'impactExponent')}
              label="Impact exponent"
              placeholder="1.5"
              above={1}
              range={{ from: 1.2, to: 2 }}
            />
          )}
          <PerAsset
            {...cost}
            path={at('costs', 'fixed')}
            parameter="fixedCost"
            label="Fixed cost of a trade"
            hint="Of the portfolio's value."
            range={{ from: 0, to: 0.0004 }}
          />
          <PerAsset {...cost} path={at('costs', 'borrow')} label="Borrowing fee" hint="On short positions." />
          <Sweepable
            {...cost}
            path={at('costs', 'margin')}
            label="Margin rate"
            hint="On borrowed cash, above its return."
          />
          <Sweepable
            path={at('data', 'cashReturn')}
            label="Return on cash"
            placeholder="0"
            percent
            range={{ from: 0, to: 0.04 }}
          />
        </FieldGrid>
      </More>
    </Section>
  );
}
