import { isUnfinished } from '@coneyard/client';
import { Button, NumberInput, Text } from '@mantine/core';
import { Ban, CalendarClock, GitCompareArrows, Pencil, RotateCw, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import { navigate } from 'wouter/use-browser-location';
import { client } from '../api/server.js';
import { isSweep, type Work } from '../api/work.js';
import { Action, AskingAction, LinkAction } from '../components/actions.js';
import { gapsOf } from '../formatting/outcomes.js';
import { compareLink, editLink, newScheduleLink } from '../routing/links.js';

function Retry({ work }: { work: Work }): ReactNode {
  const [iterations, setIterations] = useState<string | number>(work.options.maxIterations ?? '');
  const [seconds, setSeconds] = useState<string | number>(work.options.timeLimitSeconds ?? '');
  const options = {
    maxIterations: Number(iterations) || undefined,
    timeLimitSeconds: Number(seconds) || undefined,
  };
  return (
    <AskingAction
      label="Retry"
      icon={<RotateCw size={16} />}
      question={isSweep(work) ? 'Retry the failed, unknown and unfinished points?' : 'Solve this job again?'}
      run={() => (isSweep(work) ? client.retrySweep(work.id, options) : client.retryJob(work.id, options))}
    >
      <NumberInput
        label="Iteration limit"
        placeholder="As before"
        min={1}
        allowDecimal={false}
        hideControls
        value={iterations}
        onChange={setIterations}
      />
      <NumberInput
        label="Time limit in seconds"
        placeholder="As before"
        min={0}
        hideControls
        value={seconds}
        onChange={setSeconds}
      />
    </AskingAction>
  );
}

/** Whichever of cancel, retry and delete make sense now. */
function StateActions({ work }: { work: Work }): ReactNode {
  const { id, state } = work;
  const [noun, kind] = isSweep(work) ? (['sweep', 'Sweep'] as const) : (['job', 'Job'] as const);
  if (isUnfinished(work))
    return <Action label="Cancel" icon={<Ban size={16} />} run={() => client[`cancel${kind}`](id)} />;
  const canRetry = state !== 'completed' || (isSweep(work) ? gapsOf(work) > 0 : work.status === 'unknown');
  return (
    <>
      {canRetry && <Retry work={work} />}
      <AskingAction
        label="Delete"
        icon={<Trash2 size={16} />}
        question={`Delete this ${noun}?`}
        danger
        run={() => client[`delete${kind}`](id).then(() => navigate(`/${noun}s`))}
      >
        <Text size="sm">Its results are deleted with it, for good.</Text>
      </AskingAction>
    </>
  );
}

export function WorkActions({ work }: { work: Work }): ReactNode {
  return (
    <>
      <LinkAction label="Edit and run again" icon={<Pencil size={16} />} href={editLink(work)} />
      <LinkAction label="Schedule it" icon={<CalendarClock size={16} />} href={newScheduleLink(work)} />
      <Button
        component={Link}
        href={compareLink(work)}
        variant="default"
        leftSection={<GitCompareArrows size={16} />}
      >
        Compare
      </Button>
      <StateActions work={work} />
    </>
  );
}
