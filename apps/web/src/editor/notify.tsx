import { Checkbox, Code, Group, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { client } from '../api/server.js';
import { Folded } from '../components/layout.js';
import { Loaded } from '../components/states.js';
import { OUTCOMES } from '../formatting/outcomes.js';
import { useMarks, useValue } from '../forms/form.js';
import { useOnce } from './start.js';

const ALL = ['solved', 'partial', 'unsolved', 'failed'] as const;
const LABEL = 'Webhook address';

function SigningSecret(): ReactNode {
  const query = useOnce(() => client.getWebhookSecret());
  return (
    <Loaded query={query} height={24}>
      {({ secret }) => <Code w="fit-content">{secret}</Code>}
    </Loaded>
  );
}

/** Where to post when the work ends, and for which outcomes. */
export function NotifyFields(): ReactNode {
  const [notify, setNotify] = useValue<{ url: string; on?: string[] }>(['notify']);
  const url = String(notify?.url ?? '');
  const chosen = Array.isArray(notify?.on) ? notify.on : [...ALL];
  const isAddress = !url || /^https?:\/\/\S+$/i.test(url);
  const urlMarks = useMarks(
    ['notify', 'url'],
    LABEL,
    isAddress ? undefined : 'Enter an address that starts with https://.',
  );
  const outcomeMarks = useMarks(
    ['notify', 'on'],
    undefined,
    chosen.length > 0 ? undefined : 'Tick at least one.',
    true,
  );
  return (
    <>
      <TextInput
        {...urlMarks}
        label={LABEL}
        description="Such as a chat channel's. Empty: nobody is notified."
        placeholder="https://"
        inputMode="url"
        value={url}
        onChange={({ target }) =>
          setNotify(target.value.trim() ? { ...notify, url: target.value.trim() } : undefined)
        }
      />
      {url && (
        <Checkbox.Group
          {...outcomeMarks}
          label="Notify when the outcome is"
          value={chosen}
          onChange={(on) => setNotify({ ...notify, url, on })}
        >
          <Group mt={6}>
            {ALL.map((outcome) => (
              <Checkbox key={outcome} value={outcome} label={OUTCOMES[outcome].label} />
            ))}
          </Group>
        </Checkbox.Group>
      )}
      {url && (
        <Folded title="Show the secret that signs it">
          <SigningSecret />
        </Folded>
      )}
    </>
  );
}
