import { Button, Modal, Stack, Text } from '@mantine/core';
import { Dropzone } from '@mantine/dropzone';
import { notifications } from '@mantine/notifications';
import { Upload } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { queries } from '../api/server.js';
import { Quiet } from '../components/layout.js';
import { isFormPath } from '../routing/links.js';
import { FileForm, type Chosen, type Sent } from './file-form.js';
import { kindOf } from './file-kind.js';

function Invitation({ title }: { title: string }): ReactNode {
  return (
    <Stack
      align="center"
      justify="center"
      ta="center"
      gap={6}
      h="100%"
      py="md"
      style={{ pointerEvents: 'none' }}
    >
      <Upload size={32} />
      <Text fw={600}>{title}</Text>
      <Quiet>
        Prices, holdings or other tables (CSV, Excel, Parquet), a problem (JSON, CBF, MPS, QPS, LP, PTF, SDPA,
        MathOptFormat, MOSEK task) or a sweep.
      </Quiet>
    </Stack>
  );
}

/** The button, the dialog, and the whole window as a place to drop files. */
export function Submit(): ReactNode {
  const [opened, setOpened] = useState(false);
  const [waiting, setWaiting] = useState<Chosen[]>([]);

  async function choose(files: File[]): Promise<void> {
    setWaiting(await Promise.all(files.map(async (file) => ({ file, kind: await kindOf(file) }))));
    setOpened(true);
  }

  function close(): void {
    setOpened(false);
    setWaiting([]);
  }

  function sent({ files, href }: Sent): void {
    void queries.invalidateQueries();
    const rest = waiting.filter(({ file }) => !files.includes(file));
    if (rest.length > 0) return setWaiting(rest);
    close();
    if (isFormPath(location.pathname))
      notifications.show({
        message: `${files[0].name} has been submitted.`,
        closeButtonProps: { 'aria-label': 'Dismiss' },
      });
    else navigate(href);
  }

  return (
    <>
      <Button
        variant="default"
        className="header-button"
        leftSection={<Upload size={16} />}
        onClick={() => setOpened(true)}
      >
        Submit
      </Button>
      <Dropzone.FullScreen
        onDrop={choose}
        activateOnKeyboard={false}
        inputProps={{ 'aria-hidden': true }}
        styles={{ root: { height: '100%' }, inner: { height: '100%' } }}
      >
        <Invitation title="Drop to submit" />
      </Dropzone.FullScreen>
      <Modal
        opened={opened}
        onClose={close}
        title={waiting.length > 1 ? `Submit ${waiting.length} files` : 'Submit a file'}
        closeButtonProps={{ 'aria-label': 'Close' }}
      >
        {waiting.length > 0 ? (
          <FileForm
            key={`${waiting.length} ${waiting[0].file.name}`}
            waiting={waiting}
            onSent={sent}
            onSkip={() => setWaiting(waiting.slice(1))}
          />
        ) : (
          <Dropzone
            onDrop={choose}
            data-autofocus
            aria-label="Choose a file"
            role="button"
            inputProps={{ hidden: true }}
          >
            <Invitation title="Drop a file here, or click to choose one" />
          </Dropzone>
        )}
      </Modal>
    </>
  );
}
