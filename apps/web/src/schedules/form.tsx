import type { DatasetInfo, ScheduleRequest } from '@coneyard/models';
import { Button, Title } from '@mantine/core';
import { CalendarClock } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { listDatasets } from '../api/lists.js';
import { client } from '../api/server.js';
import { Card, Page } from '../components/layout.js';
import { Loaded } from '../components/states.js';
import { RequestEditor } from '../editor/editor.js';
import { NotifyFields } from '../editor/notify.js';
import { defaultName } from '../editor/objective-section.js';
import { isSweepRequest } from '../editor/request.js';
import { RequestSize } from '../editor/size.js';
import { startingRequest, useOnce } from '../editor/start.js';
import { NamesField, NumberField, SelectField, TextField } from '../forms/fields.js';
import { Editing, Form, OtherRefusal, useSending } from '../forms/form.js';
import { FieldGrid, More, WithSidebar } from '../forms/layout.js';
import { leavesOf, valueAt, type Json } from '../forms/paths.js';
import { useAddress } from '../routing/address.js';
import { GUARDS, POLICIES, type Policy } from './policies.js';
import { DueTimes, TimingFields } from './timing-fields.js';

interface Start {
  /** Of the schedule that is being changed. */
  id?: string;
  settings: Json;
  request: Json;
}

const DAY_MS = 86_400_000;
/** Daily prices are this old on the morning after a long weekend. */
const LONG_WEEKEND_DAYS = 5;
/** A change that leaves one of these out would keep it, so an emptied field is sent as this. */
const EMPTY = {
  maxLastRowAgeDays: null,
  maxDatasetAgeHours: null,
  notify: null,
  startFromPoint: null,
  staticDatasets: [],
};
const SETTINGS = ['name', 'cron', 'timeZone', ...Object.keys(POLICIES), ...Object.keys(EMPTY)];

function PolicyField({ policy, hint }: { policy: Policy; hint?: string }): ReactNode {
  const { label, titles } = POLICIES[policy];
  return (
    <SelectField
      path={[policy]}
      label={label}
      hint={hint}
      unset={Object.keys(titles)[0]}
      choices={Object.entries(titles)}
    />
  );
}

const needsPoint = ({ startFrom }: Json, request: Json) =>
  startFrom === 'last_solved' && ('grid' in request || 'points' in request);

function datasetsIn({ portfolio, accounts }: Json): string[] {
  const names = [...leavesOf({ portfolio, accounts })].filter(
    ([path, name]) => path.at(-1) === 'dataset' && name,
  );
  return [...new Set(names.map(([, name]) => String(name)))];
}

function SettingsFields({ request, settings }: Start): ReactNode {
  const datasets = datasetsIn(request);
  const readsData = valueAt(request, ['portfolio', 'data', 'dataset']) !== undefined;
  const shows = (key: string, isOfUse: boolean) =>
    isOfUse || ![undefined, 'off', 'holdings'].includes(settings[key] as string);
  return (
    <>
      <Card title="When">
        <TimingFields>
          {shows('onNewData', datasets.length > 0) && <PolicyField policy="onNewData" />}
          {shows('startFrom', readsData) && <PolicyField policy="startFrom" />}
          {needsPoint(settings, request) && (
            <NumberField
              path={['startFromPoint']}
              label="The point that is held"
              hint="Its index in the sweep."
              whole
              min={0}
              required
            />
          )}
        </TimingFields>
      </Card>
      <Card
        title="Guards and notification"
        note="A run on stale data fails, and says why, instead of giving stale weights."
      >
        <FieldGrid wide>
          {shows('maxLastRowAgeDays', readsData) && (
            <NumberField
              path={['maxLastRowAgeDays']}
              label={GUARDS.maxLastRowAgeDays}
              placeholder="No limit"
              unit="days"
              min={0}
            />
          )}
          {shows('maxDatasetAgeHours', datasets.length > 0) && (
            <NumberField
              path={['maxDatasetAgeHours']}
              label={GUARDS.maxDatasetAgeHours}
              placeholder="No limit"
              unit="hours"
              above={0}
            />
          )}
          {shows('staticDatasets', datasets.length > 1) && (
            <NamesField
              path={['staticDatasets']}
              label="Datasets that seldom change"
              hint="These are never too old."
              placeholder="Such as sectors"
              known={datasets}
            />
          )}
        </FieldGrid>
        <NotifyFields />
        <More title="Overlaps and outages" paths={[]}>
          <FieldGrid wide>
            <PolicyField policy="overlap" />
            <PolicyField policy="missedRuns" />
          </FieldGrid>
        </More>
      </Card>
    </>
  );
}

function Saving({ id, settings, request }: Start): ReactNode {
  const { isPending } = useSending();
  return (
    <>
      <TextField path={['name']} label="Name" required />
      <DueTimes cron={settings.cron as string} timeZone={String(settings.timeZone ?? 'UTC')} />
      <RequestSize request={request} />
      <OtherRefusal />
      <Button type="submit" leftSection={<CalendarClock size={16} />} loading={isPending}>
        {id ? 'Save' : 'Create schedule'}
      </Button>
      <Button type="submit" value="run" variant="default">
        {id ? 'Save and run now' : 'Create and run now'}
      </Button>
    </>
  );
}

function ScheduleForm(start: Start): ReactNode {
  const [id, setId] = useState(start.id);
  const [settings, changeSettings] = useState(start.settings);
  const [request, changeRequest] = useState(start.request);

  async function send(choice: string): Promise<void> {
    const startFromPoint = needsPoint(settings, request) ? settings.startFromPoint : null;
    const body = {
      ...settings,
      startFromPoint,
      [isSweepRequest(request) ? 'sweep' : 'job']: request,
    } as unknown as ScheduleRequest;
    const saved = await (id ? client.changeSchedule(id, { ...EMPTY, ...body }) : client.createSchedule(body));
    // If the run is refused, the next press must not create the schedule again.
    setId(saved.id);
    if (choice === 'run') await client.runSchedule(saved.id);
    navigate(`/schedules/${saved.id}`);
  }

  return (
    <Form send={send}>
      <Editing draft={settings} change={changeSettings}>
        <WithSidebar sidebar={<Saving id={id} settings={settings} request={request} />}>
          <SettingsFields settings={settings} request={request} />
          <Editing draft={request} change={changeRequest}>
            <RequestEditor
              heading={
                <Title order={2} size="h4">
                  What it runs
                </Title>
              }
            />
          </Editing>
        </WithSidebar>
      </Editing>
    </Form>
  );
}

/** A guard is proposed only where the data would pass it today, and so are evidently kept up. */
function guardFor(dataset?: DatasetInfo): Json {
  if (!dataset) return {};
  const daysSince = (date: string) => (Date.now() - Date.parse(date)) / DAY_MS;
  const isDaily = daysSince(dataset.from) < 2 * dataset.rows + LONG_WEEKEND_DAYS;
  return isDaily && daysSince(dataset.to) <= LONG_WEEKEND_DAYS
    ? { maxLastRowAgeDays: LONG_WEEKEND_DAYS }
    : {};
}

async function newStart(address: Record<string, string | undefined>): Promise<Start> {
  const [{ name, notify, ...request }, datasets] = await Promise.all([
    startingRequest(address),
    listDatasets(),
  ]);
  const dataset = datasets.find(({ name }) => name === valueAt(request, ['portfolio', 'data', 'dataset']));
  const settings = {
    name: name ?? defaultName(request) ?? 'nightly',
    cron: '0 2 * * 1-5',
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    ...guardFor(dataset),
    ...(notify !== undefined && { notify }),
  };
  return { settings, request };
}

async function storedStart(id: string): Promise<Start> {
  const [schedule, { job, sweep }] = await Promise.all([
    client.getSchedule(id),
    client.getScheduleDefinition(id),
  ]);
  const settings = Object.entries(schedule).filter(
    ([key, value]) => SETTINGS.includes(key) && value !== null && String(value) !== '',
  );
  return { id: schedule.id, settings: Object.fromEntries(settings), request: { ...(job ?? sweep) } };
}

export function ScheduleFormPage({ id }: { id?: string }): ReactNode {
  const [address] = useAddress();
  const start = useOnce(() => (id ? storedStart(id) : newStart(address)));
  return (
    <Page
      title={id ? 'Edit schedule' : 'New schedule'}
      parent={
        id ? { title: 'The schedule', href: `/schedules/${id}` } : { title: 'Schedules', href: '/schedules' }
      }
    >
      <Loaded query={start}>{(start) => <ScheduleForm {...start} />}</Loaded>
    </Page>
  );
}
