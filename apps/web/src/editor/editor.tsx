import { Group, SegmentedControl, Skeleton, Stack } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { useDatasets } from '../api/lists.js';
import { Card, Quiet } from '../components/layout.js';
import { Boundary } from '../components/states.js';
import { FlagField, NumberField, SelectField } from '../forms/fields.js';
import { Editing, useDraft } from '../forms/form.js';
import { FieldGrid, More, Panel, Section } from '../forms/layout.js';
import { isRecord, withValue, type Json } from '../forms/paths.js';
import { looseAxes, withoutAbandonedAxes } from './axes.js';
import { BacktestSection } from './backtest-section.js';
import { DataSection } from './data-section.js';
import { HoldingsSection } from './holdings-section.js';
import { JsonEditor } from './json.js';
import { LimitsSection } from './limits-section.js';
import { ObjectiveSection } from './objective-section.js';
import { isSweepRequest } from './request.js';
import { AxisFields } from './sweepable.js';

function OtherParameters(): ReactNode {
  const names = looseAxes(useDraft().draft);
  if (names.length === 0) return null;
  return (
    <Section title="Parameters" note="Every combination of their values is solved." path={['grid']}>
      {names.map((name) => (
        <Panel key={name} path={['grid', name]} label={name}>
          <AxisFields name={name} />
        </Panel>
      ))}
    </Section>
  );
}

function Settings({ children }: { children?: ReactNode }): ReactNode {
  const isSweep = isSweepRequest(useDraft().draft);
  const at = (key: string) => ['options', key];
  return (
    <Card>
      <More title="Solver settings" paths={[['options'], ['priority'], ['keep']]}>
        <FieldGrid>
          <NumberField
            path={at('timeLimitSeconds')}
            label="Time limit"
            placeholder="The server's"
            unit="s"
            above={0}
          />
          <NumberField
            path={at('integerGap')}
            label="Accepted gap"
            hint="With integer limits."
            placeholder="0.01"
            percent
            min={0}
          />
          <NumberField
            path={['priority']}
            label="Priority"
            hint="Higher runs first."
            placeholder="0"
            whole
            min={-100}
            max={100}
          />
          {isSweep && (
            <SelectField
              path={['keep']}
              label="Store of each point"
              hint="Less saves disk."
              unset="duals"
              choices={[
                ['duals', 'Everything'],
                ['x', 'No duals'],
                ['summary', 'Figures and weights'],
              ]}
            />
          )}
        </FieldGrid>
        <FlagField path={at('polish')} label="Polish: take extra steps for accurate weights" />
      </More>
      {children}
    </Card>
  );
}

function Fields({ children }: { children?: ReactNode }): ReactNode {
  const { draft, change } = useDraft();
  const changeWithAxes = (update: (draft: Json) => Json) =>
    change((draft) => {
      const changed = withoutAbandonedAxes(draft, update(draft));
      return isSweepRequest(changed) ? changed : withValue(changed, ['keep'], undefined);
    });
  // Choices such as equal weights are worked out from the datasets, so no field is offered before them.
  if (!useDatasets().isFetched) return <Skeleton height={300} role="status" aria-label="Loading" />;
  return (
    <Editing draft={draft} change={changeWithAxes}>
      {isRecord(draft.portfolio) ? (
        <>
          <DataSection />
          <ObjectiveSection />
          <HoldingsSection />
          <LimitsSection />
          <BacktestSection />
        </>
      ) : (
        <Card title="Problem">
          <Quiet>The problem itself is changed in the JSON.</Quiet>
        </Card>
      )}
      <OtherParameters />
      <Settings>{children}</Settings>
    </Editing>
  );
}

/** A job's or a sweep's request, as a form or as JSON. `children` go under the solver's settings. */
export function RequestEditor({
  heading,
  children,
}: {
  heading?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  const { draft } = useDraft();
  const [view, setView] = useState('portfolio' in draft ? 'Form' : 'JSON');
  const [isUnreadable, setUnreadable] = useState(false);
  return (
    <Stack>
      <Group justify="space-between" wrap="nowrap">
        <div>{heading}</div>
        <SegmentedControl
          aria-label="Edit as"
          miw="max-content"
          data={[{ value: 'Form', label: 'Form', disabled: isUnreadable }, 'JSON']}
          value={view}
          onChange={setView}
        />
      </Group>
      {view === 'Form' ? (
        <Boundary>
          <Fields>{children}</Fields>
        </Boundary>
      ) : (
        <JsonEditor onMistake={setUnreadable} />
      )}
    </Stack>
  );
}
