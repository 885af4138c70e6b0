import { isOutage } from '@coneyard/client';
import type { Overview } from '@coneyard/models';
import {
  ActionIcon,
  Alert,
  AppShell,
  Badge,
  Burger,
  Button,
  Group,
  NavLink,
  Text,
  useComputedColorScheme,
  useMantineColorScheme,
} from '@mantine/core';
import { useDidUpdate, useDisclosure } from '@mantine/hooks';
import {
  BookOpen,
  CalendarClock,
  ChartSpline,
  Cone,
  Cpu,
  LogOut,
  Moon,
  Plus,
  Sun,
  Sunrise,
  Table2,
  Unplug,
} from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { signOut } from '../api/server.js';
import { sentence, whole } from '../formatting/text.js';
import { NEW_PORTFOLIO } from '../routing/links.js';
import { Submit } from '../upload/dialog.js';
import { Brand } from './brand.js';

const SECTIONS = [
  { title: 'Overview', href: '/', Icon: Sunrise },
  { title: 'Jobs', href: '/jobs', Icon: Cone, counted: 'jobs' as const },
  { title: 'Sweeps', href: '/sweeps', Icon: ChartSpline, counted: 'sweeps' as const },
  { title: 'Schedules', href: '/schedules', Icon: CalendarClock },
  { title: 'Datasets', href: '/datasets', Icon: Table2 },
  { title: 'Workers', href: '/workers', Icon: Cpu },
];

function SchemeSwitch(): ReactNode {
  const { setColorScheme } = useMantineColorScheme();
  const other = useComputedColorScheme() === 'dark' ? 'light' : 'dark';
  return (
    <ActionIcon
      variant="default"
      size={36}
      aria-label={`Switch to ${other}`}
      title={`Switch to ${other}`}
      onClick={() => setColorScheme(other)}
    >
      {other === 'dark' ? <Moon size={18} /> : <Sun size={18} />}
    </ActionIcon>
  );
}

function Sections({ session }: { session?: Overview }): ReactNode {
  const [path] = useLocation();
  return SECTIONS.map(({ title, href, Icon, counted }) => {
    const unfinished = counted && session ? session[counted].queued + session[counted].running : 0;
    const isHere = path === href || path.startsWith(`${href}/`);
    return (
      <NavLink
        key={href}
        component={Link}
        href={href}
        label={title}
        aria-current={isHere ? 'page' : undefined}
        bdrs="md"
        fw={500}
        leftSection={<Icon size={18} />}
        rightSection={
          unfinished > 0 && (
            <Badge size="sm" title="Queued or running">
              {whole(unfinished)}
            </Badge>
          )
        }
      />
    );
  });
}

interface FrameProps {
  session?: Overview;
  failure: Error | null;
  children: ReactNode;
}

export function Frame({ session, failure, children }: FrameProps): ReactNode {
  const [path] = useLocation();
  const [menuOpened, menu] = useDisclosure();
  const main = useRef<HTMLElement>(null);
  // As after loading a page, reading and tabbing go on from its top.
  useDidUpdate(() => {
    menu.close();
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path]);

  return (
    <AppShell
      header={{ height: 56 }}
      navbar={{ width: 200, breakpoint: 'sm', collapsed: { mobile: !menuOpened } }}
      padding={{ base: 'xs', xs: 'lg' }}
    >
      <AppShell.Header>
        <Button className="skip-link" onClick={() => main.current?.focus()}>
          Skip to the content
        </Button>
        <Group h="100%" px="md" gap="xs" wrap="nowrap">
          <Burger opened={menuOpened} onClick={menu.toggle} hiddenFrom="sm" size="sm" aria-label="Menu" />
          <Brand />
          <Text size="sm" c="dimmed" ml="sm" truncate visibleFrom="sm">
            {session?.auth === 'keys' && session.project + (session.readOnly ? ' (read-only)' : '')}
          </Text>
          <Group ml="auto" gap="xs" wrap="nowrap">
            {session?.readOnly === false && (
              <>
                <Submit />
                <Button
                  component={Link}
                  href={NEW_PORTFOLIO}
                  className="header-button"
                  leftSection={<Plus size={16} />}
                >
                  New portfolio
                </Button>
              </>
            )}
            <SchemeSwitch />
          </Group>
        </Group>
      </AppShell.Header>
      <AppShell.Navbar p="xs" style={{ gap: 2 }}>
        <Sections session={session} />
        <NavLink
          href="/docs"
          label="API reference"
          mt="auto"
          bdrs="md"
          leftSection={<BookOpen size={18} />}
        />
        {session?.auth === 'keys' && (
          <NavLink
            component="button"
            label="Sign out"
            bdrs="md"
            leftSection={<LogOut size={18} />}
            onClick={signOut}
          />
        )}
        <Text size="xs" c="dimmed" px="sm" py={4}>
          {session && `Version ${session.version}`}
        </Text>
      </AppShell.Navbar>
      <AppShell.Main ref={main} tabIndex={-1}>
        {failure && (
          <Alert
            color="red"
            icon={<Unplug />}
            title={isOutage(failure) ? 'The server is not answering' : 'The server refuses this page'}
            mb="md"
            maw={1400}
            mx="auto"
          >
            {sentence(failure.message)} {session && 'What you see may be out of date.'} This page keeps
            trying.
          </Alert>
        )}
        {children}
      </AppShell.Main>
    </AppShell>
  );
}
