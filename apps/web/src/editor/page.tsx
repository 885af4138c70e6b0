import { Button } from '@mantine/core';
import { CalendarClock, Play, SlidersHorizontal } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { Page, Quiet } from '../components/layout.js';
import { Loaded } from '../components/states.js';
import { TextField } from '../forms/fields.js';
import { Editing, Form, OtherRefusal, useSending } from '../forms/form.js';
import { More, WithSidebar } from '../forms/layout.js';
import { withValue, type Json } from '../forms/paths.js';
import { useAddress } from '../routing/address.js';
import { NEW_SCHEDULE, workLink } from '../routing/links.js';
import { RequestEditor } from './editor.js';
import { NotifyFields } from './notify.js';
import { defaultName } from './objective-section.js';
import { submitRequest } from './request.js';
import { RequestSize } from './size.js';
import { startingRequest, useOnce } from './start.js';

const SWEEP_HINT = (
  <Quiet>
    <SlidersHorizontal size={14} style={{ verticalAlign: -2 }} /> at the end of any number sweeps it over a
    range.
  </Quiet>
);

function Sending({ request }: { request: Json }): ReactNode {
  const { isPending } = useSending();
  return (
    <>
      <TextField path={['name']} label="Name" placeholder={defaultName(request) ?? 'Optional'} />
      <RequestSize request={request} />
      <OtherRefusal />
      <Button type="submit" leftSection={<Play size={16} />} loading={isPending}>
        Run
      </Button>
      <Button type="submit" value="schedule" variant="default" leftSection={<CalendarClock size={16} />}>
        Schedule it
      </Button>
    </>
  );
}

function RequestForm({ start }: { start: Json }): ReactNode {
  const [request, change] = useState(() =>
    // A name that was made from the old choices must not outlive them.
    start.name === defaultName(start) ? withValue(start, ['name'], undefined) : start,
  );

  async function send(choice: string): Promise<void> {
    const state = { request };
    // The Back button then returns to the form as it was filled in.
    if (request.portfolio) history.replaceState(state, '');
    if (choice === 'schedule') navigate(NEW_SCHEDULE, { state });
    else navigate(workLink(await submitRequest({ name: defaultName(request), ...request })));
  }

  return (
    <Form send={send}>
      <Editing draft={request} change={change}>
        <WithSidebar sidebar={<Sending request={request} />}>
          <RequestEditor heading={'portfolio' in request && SWEEP_HINT}>
            <More title="Notification" paths={[['notify']]}>
              <NotifyFields />
            </More>
          </RequestEditor>
        </WithSidebar>
      </Editing>
    </Form>
  );
}

export function EditorPage(): ReactNode {
  const [address] = useAddress();
  const { from } = address;
  const start = useOnce(() => startingRequest(address));
  return (
    <Page
      title={from ? 'Edit and run again' : 'New portfolio'}
      parent={from ? { title: 'The original', href: `/${from}` } : undefined}
    >
      <Loaded query={start}>{(start) => <RequestForm start={start} />}</Loaded>
    </Page>
  );
}
