import type { DatasetInfo, TableOptions } from '@coneyard/models';
import { Checkbox, NativeSelect, Radio, SimpleGrid, Stack, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { client } from '../api/server.js';
import { TABLE_OPTIONS } from '../formatting/table-options.js';
import { baseName } from './file-kind.js';

/** Sends what `DatasetFields` put in a form. */
export function sendDataset(
  files: File[],
  { name, target, how, together, ...options }: Record<string, string | undefined>,
): Promise<DatasetInfo> {
  const [dataset, content] = [target ?? name ?? baseName(files[0]), files.length > 1 ? files : files[0]];
  return how === 'append'
    ? client.appendToDataset(dataset, content, options as TableOptions)
    : client.uploadDataset(dataset, content, options as TableOptions);
}

function Option({
  option,
  initial,
  isNamed,
}: {
  option: string;
  initial?: string;
  isNamed: boolean;
}): ReactNode {
  const { label, titles, placeholder } = TABLE_OPTIONS[option];
  const shared = { name: option, label, defaultValue: initial, error: isNamed };
  return titles ? (
    <NativeSelect {...shared} data={Object.entries(titles).map(([value, label]) => ({ value, label }))} />
  ) : (
    <TextInput {...shared} placeholder={placeholder} />
  );
}

interface DatasetFieldsProps {
  /** The first file, and the tables that came with it. */
  files: File[];
  hasDates: boolean;
  datasets: DatasetInfo[];
  /** The options that the server's refusal names. */
  named: string[];
}

export function DatasetFields({ files, hasDates, datasets, named }: DatasetFieldsProps): ReactNode {
  const [isTogether, setTogether] = useState(files.length > 1 && hasDates);
  const proposed = isTogether ? 'prices' : baseName(files[0]);
  const namesake = datasets.find(({ name }) => name === proposed);
  const [targetName, setTargetName] = useState(namesake?.name ?? '');
  const target = datasets.find(({ name }) => name === targetName);
  const [kind, unit, ...rare] = Object.keys(TABLE_OPTIONS);
  const option = (option: string, initial?: string) => (
    <Option key={option + initial} option={option} initial={initial} isNamed={named.includes(option)} />
  );
  return (
    <>
      {files.length > 1 && (
        <Checkbox
          name="together"
          label={`Make one dataset of these ${files.length} files`}
          description="A file with one security's prices is named by its file name."
          checked={isTogether}
          onChange={({ target }) => setTogether(target.checked)}
        />
      )}
      {datasets.length > 0 && (
        <NativeSelect
          name="target"
          label="Goes into"
          data={[{ value: '', label: 'A new dataset' }, ...datasets.map(({ name }) => name)]}
          value={targetName}
          onChange={({ target }) => setTargetName(target.value)}
        />
      )}
      {!target && (
        <TextInput
          key={proposed}
          name="name"
          label="Name"
          description="A name that exists gets a new version."
          defaultValue={proposed}
          autoFocus
          data-autofocus
        />
      )}
      {target && target.kind !== 'values' && (
        <Radio.Group
          key={target.name}
          name="how"
          aria-label="The new version"
          defaultValue={target === namesake ? 'replace' : 'append'}
        >
          <Stack gap="xs">
            <Radio
              value="append"
              label="Add these rows to its history"
              description={`It ends on ${target.to}.`}
            />
            <Radio value="replace" label="Replace its history" description="Earlier versions are kept." />
          </Stack>
        </Radio.Group>
      )}
      <SimpleGrid cols={2}>
        {option(kind, target?.kind ?? (hasDates ? 'prices' : 'values'))}
        {option(unit, target?.unit)}
      </SimpleGrid>
      <details className="fold" open={rare.some((option) => named.includes(option)) || undefined}>
        <summary className="mantine-focus-auto">How to read the file</summary>
        <SimpleGrid cols={2} mt="xs" verticalSpacing="xs">
          {rare.map((name) => option(name))}
        </SimpleGrid>
      </details>
    </>
  );
}
