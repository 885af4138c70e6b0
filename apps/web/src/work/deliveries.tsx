import type { DeliveriesQuery } from '@coneyard/client';
import type { Delivery, Notify } from '@coneyard/models';
import type { ReactNode } from 'react';
import { useLive } from '../api/hooks.js';
import { client } from '../api/server.js';
import { Card, Quiet } from '../components/layout.js';
import { OutcomeBadge, When } from '../components/marks.js';
import { usePages } from '../components/paging.js';
import { Loaded } from '../components/states.js';
import { Rows } from '../components/table.js';
import { OUTCOMES } from '../formatting/outcomes.js';
import { plural, sentence } from '../formatting/text.js';

const PAGE_SIZE = 10;

function answerTo({ responseStatus, error, tries, state, nextTryAt }: Delivery): ReactNode {
  if (tries === 0) return 'Not sent yet.';
  return (
    <>
      {error ? sentence(error) : responseStatus && `HTTP ${responseStatus}.`}
      {tries > 1 && ` Tried ${plural(tries, 'time')}.`}
      {state === 'pending' && nextTryAt && (
        <>
          {' '}
          Next try: <When time={nextTryAt} />.
        </>
      )}
    </>
  );
}

/** Only the host is shown, since a chat tool's address holds its secret in the path. */
function describe({ url, on }: Notify): string {
  const outcomes = on?.map((outcome) => OUTCOMES[outcome].label.toLowerCase()).join(' or ');
  return `Posted to ${URL.canParse(url) ? new URL(url).host : 'a webhook'}${outcomes ? ` when the outcome is ${outcomes}` : ''}.`;
}

/** The webhooks of a schedule, a job or a sweep, if it has any. */
export function Deliveries({ notify, of }: { notify: Notify | null; of: DeliveriesQuery }): ReactNode {
  return notify && <DeliveryList notify={notify} of={of} />;
}

function DeliveryList({ notify, of }: { notify: Notify; of: DeliveriesQuery }): ReactNode {
  const { start: cursor, pager } = usePages<string>(of);
  const page = useLive(['deliveries', of, cursor], () =>
    client.listDeliveries({ ...of, cursor, limit: PAGE_SIZE }),
  );
  return (
    <Card title="Notifications" note={describe(notify)}>
      <Loaded query={page} height={40}>
        {({ items, nextCursor }) =>
          items.length === 0 ? (
            <Quiet>None has been sent.</Quiet>
          ) : (
            <>
              <Rows
                label="Notifications"
                rows={items}
                keyOf={({ id }) => id}
                columns={[
                  { title: 'When', cell: ({ createdAt }) => <When time={createdAt} /> },
                  { title: 'Outcome', cell: ({ state }) => <OutcomeBadge outcome={state} /> },
                  { title: 'Message', cell: ({ event }) => event.text },
                  { title: "The receiver's answer", cell: answerTo },
                ]}
              />
              {pager(nextCursor)}
            </>
          )
        }
      </Loaded>
    </Card>
  );
}
