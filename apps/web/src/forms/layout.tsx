import { ActionIcon, Button, Group, Input, Stack, Text } from '@mantine/core';
import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Card } from '../components/layout.js';
import { useDraft, useMarks, useValue } from './form.js';
import { valueAt, type Json, type Path } from './paths.js';
import './forms.css';

/** `wide` is for long labels. */
export function FieldGrid({ wide, children }: { wide?: boolean; children: ReactNode }): ReactNode {
  return (
    <div className="field-grid" data-wide={wide}>
      {children}
    </div>
  );
}

interface SectionProps {
  title: string;
  note?: string;
  /** A refusal of this part as a whole is shown at its top. */
  path: Path;
  controls?: ReactNode;
  children?: ReactNode;
}

export function Section({ path, children, ...heading }: SectionProps): ReactNode {
  const { error, ...marks } = useMarks(path);
  return (
    <div {...marks}>
      <Card {...heading}>
        {error && (
          <Input.Error role="alert" size="md">
            {error}
          </Input.Error>
        )}
        {children}
      </Card>
    </div>
  );
}

/** Fields that few need. They start unfolded if one of `paths` has a value. */
export function More({
  title,
  paths,
  children,
}: {
  title: string;
  paths: Path[];
  children: ReactNode;
}): ReactNode {
  const { draft } = useDraft();
  const [startsOpen] = useState(() => paths.some((path) => valueAt(draft, path) !== undefined));
  return (
    <details open={startsOpen} className="fold">
      <summary className="mantine-focus-auto">{title}</summary>
      <Stack mt="sm">{children}</Stack>
    </details>
  );
}

interface PanelProps {
  path: Path;
  label: string;
  hint?: ReactNode;
  controls?: ReactNode;
  children: ReactNode;
}

/** Several controls that make up one field, across the whole width of the form. */
export function Panel({ path, label, hint, controls, children }: PanelProps): ReactNode {
  const { error, ...marks } = useMarks(path, label);
  return (
    <Stack role="group" aria-label={label} className="field-panel" gap="xs" {...marks}>
      <Group justify="space-between" align="flex-start" wrap="nowrap">
        <div>
          <Text size="sm" fw={600}>
            {label}
          </Text>
          {hint && <Input.Description>{hint}</Input.Description>}
        </div>
        {controls}
      </Group>
      {children}
      {error && <Input.Error role="alert">{error}</Input.Error>}
    </Stack>
  );
}

export function AddButton({ onClick, children }: { onClick: () => void; children: ReactNode }): ReactNode {
  return (
    <Button variant="default" size="xs" leftSection={<Plus size={14} />} onClick={onClick} w="fit-content">
      {children}
    </Button>
  );
}

export function RemoveButton({ label, onClick }: { label: string; onClick: () => void }): ReactNode {
  return (
    <ActionIcon variant="subtle" color="gray" aria-label={label} title={label} onClick={onClick}>
      <X size={16} />
    </ActionIcon>
  );
}

interface ListProps {
  path: Path;
  /** What one entry is called. */
  noun: string;
  fresh?: Json;
  children: (entry: Path) => ReactNode;
}

export function ListField({ path, noun, fresh = {}, children }: ListProps): ReactNode {
  const [given, setEntries] = useValue<unknown[]>(path);
  const entries = Array.isArray(given) ? given : [];
  const remove = (at: number) => setEntries(entries.length > 1 ? entries.toSpliced(at, 1) : undefined);
  return (
    <>
      {entries.map((_, at) => (
        <Panel
          key={`${at} of ${entries.length}`}
          path={[...path, at]}
          label={`${noun} ${at + 1}`}
          controls={
            <RemoveButton label={`Remove ${noun.toLowerCase()} ${at + 1}`} onClick={() => remove(at)} />
          }
        >
          <FieldGrid>{children([...path, at])}</FieldGrid>
        </Panel>
      ))}
      <AddButton onClick={() => setEntries([...entries, fresh])}>Add {noun.toLowerCase()}</AddButton>
    </>
  );
}

/** The sidebar stays in view beside a long form, and follows it on a narrow screen. */
export function WithSidebar({ sidebar, children }: { sidebar: ReactNode; children: ReactNode }): ReactNode {
  return (
    <div className="with-sidebar">
      <Stack miw={0}>{children}</Stack>
      <Card>{sidebar}</Card>
    </div>
  );
}
