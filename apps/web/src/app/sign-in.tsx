import { Button, Center, Checkbox, Code, Paper, PasswordInput, Stack, Title } from '@mantine/core';
import { useDocumentTitle, useInputState } from '@mantine/hooks';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { hasKey, signIn } from '../api/server.js';
import { Quiet } from '../components/layout.js';
import { Failure } from '../components/states.js';
import { Brand } from './brand.js';

export function SignIn(): ReactNode {
  useDocumentTitle('Sign in · Coneyard');
  const [key, setKey] = useInputState('');
  const [remember, setRemember] = useInputState(false);
  const { mutate, error, isPending } = useMutation({ mutationFn: () => signIn(key, remember) });
  return (
    <Center component="main" mih="100vh" p="md">
      <Paper
        component="form"
        withBorder
        p="xl"
        w={400}
        onSubmit={(event) => {
          event.preventDefault();
          mutate();
        }}
      >
        <Stack>
          <Brand />
          <Title order={1}>Sign in</Title>
          {hasKey() && <Quiet>The key that you signed in with no longer works.</Quiet>}
          <PasswordInput
            label="API key"
            value={key}
            onChange={setKey}
            required
            withAsterisk={false}
            autoFocus
            autoComplete="current-password"
          />
          <Checkbox label="Remember it in this browser" checked={remember} onChange={setRemember} />
          {error && <Failure error={error} />}
          <Button type="submit" loading={isPending}>
            Sign in
          </Button>
          <Quiet>
            Whoever runs the server makes keys with <Code>coneyard key create PROJECT</Code>.
          </Quiet>
        </Stack>
      </Paper>
    </Center>
  );
}
