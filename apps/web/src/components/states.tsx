import { isOutage } from '@coneyard/client';
import { Alert, Button, Code, Skeleton, Stack, Text, ThemeIcon } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { CircleAlert, Inbox, SearchX } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { useFailure } from '../api/hooks.js';
import { hasStatus } from '../api/server.js';
import { sentence } from '../formatting/text.js';

interface EmptyProps {
  title: string;
  icon?: ReactNode;
  /** A command line that would change it. */
  command?: string;
  children?: ReactNode;
}

export function Empty({ title, icon = <Inbox />, command, children }: EmptyProps): ReactNode {
  return (
    <Stack align="center" ta="center" gap="xs" py="xl">
      <ThemeIcon variant="light" size={48} radius="xl">
        {icon}
      </ThemeIcon>
      <Text fw={600}>{title}</Text>
      <Text size="sm" c="dimmed" maw={480}>
        {children}
      </Text>
      {command && <Code p="xs">{command}</Code>}
    </Stack>
  );
}

export function NoMatch(): ReactNode {
  return (
    <Empty title="Nothing matches" icon={<SearchX />}>
      Change or clear the filters.
    </Empty>
  );
}

export function Failure({ error, retry }: { error: Error; retry?: () => void }): ReactNode {
  return (
    <Alert color="red" icon={<CircleAlert />}>
      <Stack align="flex-start" gap="xs">
        {sentence(error.message)}
        {retry && (
          <Button variant="default" size="xs" onClick={retry}>
            Try again
          </Button>
        )}
      </Stack>
    </Alert>
  );
}

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  height?: number;
  children: (data: Data) => ReactNode;
}

/** Through an outage what was read stays shown, under the frame's warning. */
export function Loaded<Data>({ query, height = 160, children }: LoadedProps<Data>): ReactNode {
  const { data } = query;
  const error = useFailure(query);
  if (data !== undefined && (!error || isOutage(error))) return children(data);
  if (!error) return <Skeleton height={height} role="status" aria-label="Loading" />;
  if (!hasStatus(error, 404)) return <Failure error={error} retry={() => void query.refetch()} />;
  return (
    <Empty title={sentence(error.message)} icon={<SearchX />}>
      {/^there is no/.test(error.message) && 'It may have been deleted, or belong to another project.'}
    </Empty>
  );
}

/** Keeps a fault in one page, or a script that an upgrade has replaced, from blanking the whole window. */
export class Boundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error ? <Failure error={error} retry={() => location.reload()} /> : this.props.children;
  }
}
