import { Anchor, Box, Group, List, Paper, SimpleGrid, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import { sentence } from '../formatting/text.js';

interface PageProps {
  title: string;
  /** The page above this one. */
  parent?: { title: string; href: string };
  badge?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, parent, badge, actions, children }: PageProps): ReactNode {
  useDocumentTitle(`${title} · Coneyard`);
  return (
    <Stack maw={1400} mx="auto">
      <Group justify="space-between" align="flex-end">
        <Box>
          {parent && (
            <Text size="sm">
              <To href={parent.href}>← {parent.title}</To>
            </Text>
          )}
          <Group gap="sm">
            <Title order={1}>{title}</Title>
            {badge}
          </Group>
        </Box>
        <Group gap="xs">{actions}</Group>
      </Group>
      {children}
    </Stack>
  );
}

interface CardProps {
  title?: ReactNode;
  note?: ReactNode;
  controls?: ReactNode;
  children: ReactNode;
}

export function Card({ title, note, controls, children }: CardProps): ReactNode {
  return (
    <Paper component="section" withBorder p="md" miw={0}>
      <Stack gap="sm">
        {title && (
          <Group justify="space-between" align="flex-start">
            <Box flex="1 1 14rem">
              <Title order={2}>{title}</Title>
              {note && <Quiet>{note}</Quiet>}
            </Box>
            {controls && <Group gap="xs">{controls}</Group>}
          </Group>
        )}
        {children}
      </Stack>
    </Paper>
  );
}

export function SideBySide({ children }: { children: ReactNode }): ReactNode {
  return (
    <SimpleGrid minColWidth="max(min(28rem, 100%), 34%)" autoFlow="auto-fit">
      {children}
    </SimpleGrid>
  );
}

/** Labelled values. Those that are absent are left out. */
export function Facts({ values, large }: { values: Record<string, ReactNode>; large?: boolean }): ReactNode {
  const present = Object.entries(values).filter(([, value]) => value != null && value !== false);
  if (present.length === 0) return null;
  return (
    <Group component="dl" m={0} gap="sm" align="flex-start" style={{ columnGap: '2.5rem' }}>
      {present.map(([label, value]) => (
        <div key={label}>
          <Text component="dt" size="xs" c="dimmed">
            {label}
          </Text>
          <Text component="dd" size={large ? 'xl' : 'sm'} fw={large ? 600 : 500}>
            {value}
          </Text>
        </div>
      ))}
    </Group>
  );
}

/** What was assumed or repaired, if anything was. */
export function Notes({ title, notes = [] }: { title: string; notes?: string[] }): ReactNode {
  if (notes.length === 0) return null;
  return (
    <Card title={title}>
      <List size="sm">
        {notes.map((note, place) => (
          <List.Item key={place}>{sentence(note)}</List.Item>
        ))}
      </List>
    </Card>
  );
}

/** Its content is neither drawn nor fetched until it is unfolded. */
export function Folded({ title, children }: { title: string; children: ReactNode }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <details className="fold" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary className="mantine-focus-auto">{title}</summary>
      {isOpen && <Stack mt="sm">{children}</Stack>}
    </details>
  );
}

export function Quiet({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text size="sm" c="dimmed">
      {children}
    </Text>
  );
}

export function To({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Anchor component={Link} href={href} fw={500}>
      {children}
    </Anchor>
  );
}
