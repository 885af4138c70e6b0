import { Button, Group, Menu, Modal, Stack } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { notifications } from '@mantine/notifications';
import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import { ChevronDown, Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { saveAs, type Content } from '../api/download.js';
import { useCanWrite } from '../api/hooks.js';
import { queries } from '../api/server.js';
import { sentence } from '../formatting/text.js';

/** Something the user asked for: a failure is announced, and a success shows in every view. */
function useAction<Input = void>(
  run: (input: Input) => Promise<unknown>,
): UseMutationResult<unknown, Error, Input> {
  return useMutation({
    mutationFn: run,
    onSuccess: () => void queries.invalidateQueries(),
    onError: ({ message }) =>
      notifications.show({
        color: 'red',
        message: sentence(message),
        autoClose: 10_000,
        closeButtonProps: { 'aria-label': 'Dismiss' },
      }),
  });
}

interface ActionProps {
  label: string;
  icon: ReactNode;
  run: () => Promise<unknown>;
}

/** A button that changes something. A read-only key is not offered it. */
export function Action({ label, icon, run }: ActionProps): ReactNode {
  const { mutate, isPending } = useAction(run);
  if (!useCanWrite()) return null;
  return (
    <Button variant="default" leftSection={icon} aria-busy={isPending} onClick={() => isPending || mutate()}>
      {label}
    </Button>
  );
}

/** Leads to a form that changes something. A read-only key is not offered it. */
export function LinkAction({
  label,
  icon,
  href,
  primary,
}: Omit<ActionProps, 'run'> & { href: string; primary?: boolean }): ReactNode {
  if (!useCanWrite()) return null;
  return (
    <Button component={Link} href={href} variant={primary ? 'filled' : 'default'} leftSection={icon}>
      {label}
    </Button>
  );
}

/** As `Action`, but it first asks, in a dialog that shows `children`. */
export function AskingAction({
  label,
  icon,
  run,
  question,
  danger,
  children,
}: ActionProps & { question: string; danger?: boolean; children: ReactNode }): ReactNode {
  const [opened, { open, close }] = useDisclosure();
  const { mutate, isPending } = useAction(() => run().then(close));
  if (!useCanWrite()) return null;
  return (
    <>
      <Button variant="default" leftSection={icon} onClick={open}>
        {label}
      </Button>
      <Modal opened={opened} onClose={close} title={question} withCloseButton={false}>
        <Stack
          component="form"
          onSubmit={(event) => {
            event.preventDefault();
            mutate();
          }}
        >
          {children}
          <Group justify="flex-end">
            <Button variant="default" onClick={close}>
              Back
            </Button>
            <Button type="submit" color={danger ? 'red.9' : undefined} loading={isPending}>
              {label}
            </Button>
          </Group>
        </Stack>
      </Modal>
    </>
  );
}

export interface Offer {
  label: string;
  fileName: string;
  read: () => Promise<Content>;
}

/** One offer is a button, and several are a menu. */
export function Downloads({ offers }: { offers: Offer[] }): ReactNode {
  const { mutate, isPending } = useAction(async ({ fileName, read }: Offer) =>
    saveAs(fileName, await read()),
  );
  const look = { variant: 'default', leftSection: <Download size={16} />, loading: isPending };
  if (offers.length === 1) {
    return (
      <Button {...look} onClick={() => mutate(offers[0])}>
        Download {offers[0].label}
      </Button>
    );
  }
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <Button {...look} rightSection={<ChevronDown size={14} />}>
          Download
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        {offers.map((offer) => (
          <Menu.Item key={offer.label} onClick={() => mutate(offer)}>
            {offer.label}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}
