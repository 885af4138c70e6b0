import { isUnfinished } from '@coneyard/client';
import { Button, Select } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { ArrowLeftRight, GitCompareArrows } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useLive } from '../api/hooks.js';
import { readWork } from '../api/requests.js';
import { client } from '../api/server.js';
import { isSweep, referenceOf, type Work } from '../api/work.js';
import { Card, Folded, Page, SideBySide } from '../components/layout.js';
import { Empty, Loaded } from '../components/states.js';
import { workOutcome } from '../formatting/outcomes.js';
import { clockTime, titleOf } from '../formatting/text.js';
import { useAddress } from '../routing/address.js';
import { Comparison } from './comparison.js';
import { InputChanges } from './inputs.js';
import type { Side } from './side-by-side.js';

const LISTED = 30;
const TYPING_PAUSE_MS = 200;

async function findWork(name?: string): Promise<Work[]> {
  const pages = await Promise.all([
    client.listJobs({ name, limit: LISTED }),
    client.listSweeps({ name, limit: LISTED }),
  ]);
  return pages.flatMap(({ items }): Work[] => items).sort((a, b) => b.createdAt.localeCompare(a.createdAt));
}

function WorkChoice({
  label,
  chosen,
  onChange,
}: {
  label: string;
  chosen?: Work | null;
  onChange: (reference: string) => void;
}): ReactNode {
  const labelOf = (work: Work) =>
    `${titleOf(work)} (${isSweep(work) ? 'sweep' : 'job'}, ${clockTime(work.createdAt)})`;
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(
    chosen && typed === labelOf(chosen) ? '' : typed.trim(),
    TYPING_PAUSE_MS,
  );
  const { data: found = [] } = useLive(['work named', search], () => findWork(search || undefined));
  const all = chosen && !found.some(({ id }) => id === chosen.id) ? [...found, chosen] : found;
  return (
    <Select
      label={label}
      placeholder="Search jobs and sweeps by name"
      searchable
      allowDeselect={false}
      filter={({ options }) => options}
      nothingFoundMessage="Nothing has that name"
      data={all.map((work) => ({ value: referenceOf(work), label: labelOf(work) }))}
      value={chosen ? referenceOf(chosen) : null}
      onSearchChange={setTyped}
      onChange={(reference) => reference && onChange(reference)}
    />
  );
}

function sideOf(work: Work): Side {
  return { title: titleOf(work), outcome: workOutcome(work), datasets: work.datasets, work };
}

export function ComparePage(): ReactNode {
  const [address, setAddress] = useAddress();
  const references = [address.before, address.after];
  const pair = useLive(
    ['pair', references],
    () => Promise.all(references.map((reference) => (reference ? readWork(reference) : null))),
    (pair) => pair.some((work) => work && isUnfinished(work)),
  );
  const swap = (
    <Button
      variant="default"
      leftSection={<ArrowLeftRight size={16} />}
      onClick={() => setAddress({ before: address.after, after: address.before })}
    >
      Swap
    </Button>
  );
  return (
    <Page title="Compare" actions={swap}>
      <Card>
        <SideBySide>
          <WorkChoice label="Before" chosen={pair.data?.[0]} onChange={(before) => setAddress({ before })} />
          <WorkChoice label="After" chosen={pair.data?.[1]} onChange={(after) => setAddress({ after })} />
        </SideBySide>
      </Card>
      <Loaded query={pair}>
        {([before, after]) => {
          if (!before || !after)
            return <Empty title="Choose two jobs or sweeps" icon={<GitCompareArrows />} />;
          const inputs = <InputChanges before={before} after={after} />;
          return (
            <>
              <Comparison
                title="Side by side"
                before={sideOf(before)}
                after={sideOf(after)}
                reason={after.error}
              />
              {[before, after].every(({ kind }) => kind === 'portfolio') ? (
                inputs
              ) : (
                <Folded title="Compare the requests">{inputs}</Folded>
              )}
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}
