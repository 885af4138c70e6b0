import { Box, Group, Paper, Text, ThemeIcon } from '@mantine/core';
import { CircleCheck, Hourglass, Moon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSession } from '../api/hooks.js';
import { Facts, Quiet } from '../components/layout.js';
import { whole } from '../formatting/text.js';
import { NoWorkerWarning, useWorkers } from '../workers/warning.js';
import { countFinished, MOST_SWEEPS, type Digest } from './digest.js';

function headline(troubles: string | undefined, unfinished: number, well: number, cancelled: number) {
  if (troubles)
    return {
      Icon: TriangleAlert,
      colour: 'red',
      text: troubles === '1' ? '1 thing needs attention' : `${troubles} things need attention`,
    };
  if (unfinished > 0)
    return {
      Icon: Hourglass,
      colour: 'blue',
      text: `${whole(unfinished)} still going, none in trouble`,
    };
  if (cancelled > 0)
    return { Icon: CircleCheck, colour: 'gray', text: 'Nothing went wrong, but some work was cancelled' };
  if (well > 0) return { Icon: CircleCheck, colour: 'teal', text: 'Everything finished' };
  return { Icon: Moon, colour: 'gray', text: 'Nothing ran' };
}

/** The answer to "did last night's work finish?". */
export function Verdict({
  digest,
  troubles,
  period,
}: {
  digest: Digest;
  troubles: number;
  period: string;
}): ReactNode {
  const { jobs, sweeps, queuedPoints } = useSession().data ?? {};
  const workers = useWorkers().data;
  const unfinished = [jobs, sweeps].reduce(
    (sum, counts) => sum + (counts ? counts.queued + counts.running : 0),
    0,
  );
  const { well, cancelled } = countFinished(digest.work);
  const troubled = troubles > 0 ? whole(troubles) + (digest.hasMoreTrouble ? '+' : '') : undefined;
  const { Icon, colour, text } = headline(troubled, unfinished, well, cancelled);
  return (
    <>
      <Paper withBorder p="md">
        <Group justify="space-between">
          <Group wrap="nowrap">
            <ThemeIcon variant="light" color={colour} size={48} radius="xl">
              <Icon />
            </ThemeIcon>
            <Box>
              <Text size="xl" fw={650} lh={1.3} role="status">
                {text}
              </Text>
              <Quiet>
                Jobs, sweeps and schedules of the {period.toLowerCase()}
                {digest.hasMoreSweeps && `, but only the newest ${whole(MOST_SWEEPS)} sweeps`}
              </Quiet>
            </Box>
          </Group>
          <Facts
            large
            values={{
              'Finished well': whole(well) + (digest.hasMore || digest.hasMoreSweeps ? '+' : ''),
              Cancelled: cancelled > 0 && whole(cancelled),
              'In progress': whole(unfinished),
              'Points to go': Boolean(queuedPoints) && whole(queuedPoints),
              Workers: whole(workers?.length),
            }}
          />
        </Group>
      </Paper>
      {unfinished > 0 && <NoWorkerWarning />}
    </>
  );
}
