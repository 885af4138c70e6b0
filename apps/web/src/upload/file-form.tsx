import { Button, Checkbox, Group, SegmentedControl, Stack, Text, TextInput } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { useDatasets } from '../api/lists.js';
import { client } from '../api/server.js';
import { Failure, Loaded } from '../components/states.js';
import { inDialogTerms } from '../formatting/table-options.js';
import { datasetLink, workLink } from '../routing/links.js';
import { DatasetFields, sendDataset } from './dataset-fields.js';
import { baseName, isTable, type FileKind } from './file-kind.js';

export interface Chosen {
  file: File;
  kind: FileKind;
}

export interface Sent {
  files: File[];
  href: string;
}

type Target = 'job' | 'sweep' | 'dataset';

const TARGETS = [
  { value: 'job', label: 'Job' },
  { value: 'sweep', label: 'Sweep' },
  { value: 'dataset', label: 'Dataset' },
];
const MOST_NAMES = 6;

async function send(alike: File[], target: Target, form: FormData): Promise<Sent> {
  const given = Object.fromEntries(
    [...form].filter(([key, value]) => value !== '' && key !== 'as'),
  ) as Record<string, string | undefined>;
  const files = given.together ? alike : alike.slice(0, 1);
  if (target === 'dataset') return { files, href: datasetLink((await sendDataset(files, given)).name) };
  const query = {
    name: given.name,
    polish: given.polish ? true : undefined,
    relax: given.relax ? true : undefined,
  };
  return {
    files,
    href: workLink(
      await (target === 'job' ? client.submitJob(files[0], query) : client.submitSweep(files[0], query)),
    ),
  };
}

const showInView = (element: HTMLElement | null) => void element?.scrollIntoView({ block: 'center' });

interface FileFormProps {
  /** The form is for the first. */
  waiting: Chosen[];
  onSent: (sent: Sent) => void;
  onSkip: () => void;
}

export function FileForm({ waiting, onSent, onSkip }: FileFormProps): ReactNode {
  const [{ file, kind }] = waiting;
  const alike = isTable(kind)
    ? waiting.filter((other) => other.kind === kind).map(({ file }) => file)
    : [file];
  const [target, setTarget] = useState(isTable(kind) ? 'dataset' : (kind as Target));
  const datasets = useDatasets();
  const { mutate, error, isPending } = useMutation({
    mutationFn: (form: FormData) => send(alike, target, form),
  });
  const refusal =
    error && (target === 'dataset' ? inDialogTerms(error.message) : { text: error.message, options: [] });
  const names = alike.slice(0, MOST_NAMES).map(({ name }) => name);
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        mutate(new FormData(event.currentTarget), { onSuccess: onSent });
      }}
    >
      <Stack>
        <Text fw={600}>{names.join(', ') + (alike.length > names.length ? ', …' : '')}</Text>
        {refusal && (
          <div ref={showInView}>
            <Failure error={new Error(refusal.text)} />
          </div>
        )}
        <SegmentedControl
          name="as"
          aria-label="Submit as"
          data={TARGETS}
          value={target}
          onChange={(value) => setTarget(value as Target)}
        />
        {target === 'dataset' ? (
          <Loaded query={datasets}>
            {(datasets) => (
              <DatasetFields
                files={alike}
                hasDates={kind !== 'values'}
                datasets={datasets}
                named={refusal?.options ?? []}
              />
            )}
          </Loaded>
        ) : (
          <>
            <TextInput
              name="name"
              label="Name"
              description="Leave it empty to use the file's own."
              defaultValue={kind === 'sweep' ? '' : baseName(file)}
              autoFocus
              data-autofocus
            />
            <Checkbox name="polish" label="Polish: take extra steps for an accurate x" />
            <Checkbox name="relax" label="Relax: treat integer variables as continuous" />
          </>
        )}
        <Group justify="flex-end">
          <Button variant="default" onClick={onSkip}>
            Skip this file
          </Button>
          <Button type="submit" loading={isPending} disabled={target === 'dataset' && !datasets.data}>
            Submit {target}
          </Button>
        </Group>
      </Stack>
    </form>
  );
}
