import type { TableOptions } from '@coneyard/models';
import {
  Button,
  Checkbox,
  Group,
  NativeSelect,
  SegmentedControl,
  SimpleGrid,
  Stack,
  Text,
  TextInput,
} from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { client } from '../api/server.js';
import { Failure } from '../components/states.js';
import { datasetLink, workLink } from '../routing/links.js';
import { baseName, type FileKind } from './file-kind.js';

export interface Chosen {
  file: File;
  kind: FileKind;
}

const KINDS = [
  { value: 'job', label: 'Job' },
  { value: 'sweep', label: 'Sweep' },
  { value: 'dataset', label: 'Dataset' },
];
const AUTOMATIC = { value: '', label: 'Detect' };
const DATE_ORDERS = [
  { value: 'dmy', label: 'Day first' },
  { value: 'mdy', label: 'Month first' },
  { value: 'ymd', label: 'Year first' },
];
const DECIMAL_MARKS = [
  { value: '.', label: 'Point' },
  { value: ',', label: 'Comma' },
];

async function send({ file, kind }: Chosen, form: FormData): Promise<string> {
  const given = Object.fromEntries([...form].filter(([, value]) => value !== '')) as Record<
    string,
    string | undefined
  >;
  const { name, polish, relax, kind: holds, dateOrder, decimal, encoding } = given;
  if (kind === 'dataset') {
    const options = { kind: holds, dateOrder, decimal, encoding } as TableOptions;
    return datasetLink((await client.uploadDataset(name ?? baseName(file), file, options)).name);
  }
  const query = { name, polish: polish ? true : undefined, relax: relax ? true : undefined };
  return workLink(await (kind === 'job' ? client.submitJob(file, query) : client.submitSweep(file, query)));
}

export function FileForm({
  file,
  kind: detected,
  onSent,
  onSkip,
}: Chosen & { onSent: (href: string) => void; onSkip: () => void }): ReactNode {
  const [kind, setKind] = useState(detected);
  const { mutate, error, isPending } = useMutation({
    mutationFn: (form: FormData) => send({ file, kind }, form),
  });
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        mutate(new FormData(event.currentTarget), { onSuccess: onSent });
      }}
    >
      <Stack>
        <Text fw={600}>{file.name}</Text>
        <SegmentedControl
          aria-label="Submit as"
          data={KINDS}
          value={kind}
          onChange={(value) => setKind(value as FileKind)}
        />
        <TextInput
          name="name"
          label="Name"
          description={
            kind === 'dataset'
              ? 'A name that exists gets a new version.'
              : "Leave it empty to use the file's own."
          }
          defaultValue={detected === 'sweep' ? '' : baseName(file)}
          autoFocus
          data-autofocus
        />
        {kind === 'dataset' ? (
          <SimpleGrid cols={2}>
            <NativeSelect name="kind" label="The numbers are" data={['prices', 'returns']} />
            <NativeSelect name="dateOrder" label="Dates" data={[AUTOMATIC, ...DATE_ORDERS]} />
            <NativeSelect name="decimal" label="Decimal mark" data={[AUTOMATIC, ...DECIMAL_MARKS]} />
            <TextInput name="encoding" label="Encoding" placeholder="Detect" />
          </SimpleGrid>
        ) : (
          <Checkbox name="polish" label="Polish: take extra steps for an accurate x" />
        )}
        {kind === 'job' && <Checkbox name="relax" label="Relax: treat integer variables as continuous" />}
        {error && <Failure error={error} />}
        <Group justify="flex-end">
          <Button variant="default" onClick={onSkip}>
            Skip this file
          </Button>
          <Button type="submit" loading={isPending}>
            Submit {kind}
          </Button>
        </Group>
      </Stack>
    </form>
  );
}
