import { Button, CopyButton, Textarea } from '@mantine/core';
import { Copy } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Card, Quiet } from '../components/layout.js';
import { useDraft, useMarks } from '../forms/form.js';
import { readRequest, requestText } from './request.js';

/** A browser's text area crawls beyond this. */
const MOST_CHARACTERS = 1e6;

/** The request as text. The draft follows it for as long as it can be read; `onMistake` hears when it cannot. */
export function JsonEditor({ onMistake }: { onMistake: (hasMistake: boolean) => void }): ReactNode {
  const { draft, change } = useDraft();
  const [original] = useState(() => requestText(draft));
  const [text, setText] = useState(original);
  const [mistake, setMistake] = useState<string>();
  const marks = useMarks(['JSON'], undefined, mistake, true);

  function type(text: string): void {
    setText(text);
    try {
      const request = readRequest(text);
      change(() => request);
      setMistake(undefined);
      onMistake(false);
    } catch (error) {
      setMistake(`This JSON cannot be read: ${(error as Error).message}`);
      onMistake(true);
    }
  }

  // The clipboard is closed to pages that are served over plain HTTP.
  const copy = isSecureContext && (
    <CopyButton value={text}>
      {({ copied, copy }) => (
        <Button variant="default" size="xs" leftSection={<Copy size={14} />} onClick={copy}>
          {copied ? 'Copied' : 'Copy'}
        </Button>
      )}
    </CopyButton>
  );
  return (
    <Card
      title="JSON"
      note="What the API and the command line take. Shares are fractions here: 0.05 is 5%."
      controls={copy}
    >
      {original.length > MOST_CHARACTERS ? (
        <Quiet>
          This request is too large to edit here. It can be run again as it is, or with other settings.
        </Quiet>
      ) : (
        <Textarea
          {...marks}
          aria-label="Request as JSON"
          rows={24}
          resize="vertical"
          spellCheck={false}
          styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)', fontSize: 13 } }}
          value={text}
          onChange={({ target }) => type(target.value)}
        />
      )}
    </Card>
  );
}
