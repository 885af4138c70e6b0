import { Checkbox, Group, NativeSelect, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useState, type ReactNode } from 'react';
import { useFixed } from '../api/hooks.js';
import { client } from '../api/server.js';
import { Quiet } from '../components/layout.js';
import { cronInWords } from '../formatting/cron.js';
import { dueTime, sentence } from '../formatting/text.js';
import { NEEDED, SelectField, TextField } from '../forms/fields.js';
import { useMarks, useValue } from '../forms/form.js';
import { FieldGrid } from '../forms/layout.js';
import { cronOf, NEVER, timingOf, type Timing } from './timing.js';

const TYPING_PAUSE_MS = 250;
const REPEATS: Record<Timing['repeat'], string> = {
  weekdays: 'Monday to Friday',
  daily: 'Every day',
  weekly: 'On chosen days',
  monthly: 'Once a month',
  hourly: 'Every hour',
  never: 'Not by the clock',
  cron: 'By a cron expression',
};
const WEEKDAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];
/** Only days that every month has. */
const DAYS = [...Array.from({ length: 28 }, (_, day) => String(day + 1)), { value: 'L', label: 'The last' }];
const ZONES = [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])].map((zone): [string, string] => [
  zone,
  zone,
]);

export function TimingFields({ children }: { children: ReactNode }): ReactNode {
  const [cron = '', setCron] = useValue<string>(['cron']);
  const [timing, setTiming] = useState(() => timingOf(cron));
  const { repeat, time, weekdays, day } = timing;
  const timeMarks = useMarks(['time'], undefined, time ? undefined : NEEDED, true);
  const dayMarks = useMarks(
    ['weekdays'],
    undefined,
    weekdays.length > 0 ? undefined : 'Tick at least one day.',
    true,
  );

  function change(changes: Partial<Timing>): void {
    const changed = { ...timing, ...changes };
    setTiming(changed);
    if (changed.repeat !== 'cron') setCron(cronOf(changed));
  }

  return (
    <FieldGrid>
      <NativeSelect
        label="Repeat"
        data={Object.entries(REPEATS).map(([value, label]) => ({ value, label }))}
        value={repeat}
        onChange={({ target }) => change({ repeat: target.value as Timing['repeat'] })}
      />
      {repeat === 'cron' && (
        <TextField
          path={['cron']}
          label="Cron expression"
          hint="Minute, hour, day, month, weekday."
          required
          spellCheck={false}
        />
      )}
      {repeat === 'monthly' && (
        <NativeSelect
          label="Day of the month"
          data={DAYS}
          value={day}
          onChange={({ target }) => change({ day: target.value })}
        />
      )}
      {!['cron', 'never', 'hourly'].includes(repeat) && (
        <TextInput
          {...timeMarks}
          type="time"
          label="Time of day"
          value={time}
          onChange={({ target }) => change({ time: target.value })}
        />
      )}
      <SelectField path={['timeZone']} label="Time zone" unset="UTC" choices={ZONES} />
      {repeat === 'weekly' && (
        <Checkbox.Group
          {...dayMarks}
          className="field-wide"
          label="Days"
          value={weekdays}
          onChange={(weekdays) => change({ weekdays })}
        >
          <Group mt={6}>
            {WEEKDAYS.map((label, day) => (
              <Checkbox key={label} label={label} value={String((day + 1) % WEEKDAYS.length)} />
            ))}
          </Group>
        </Checkbox.Group>
      )}
      {children}
    </FieldGrid>
  );
}

/** The timing in words, and the next times as the server works them out. */
export function DueTimes({ cron, timeZone }: { cron?: string; timeZone: string }): ReactNode {
  const [settled] = useDebouncedValue(cron, TYPING_PAUSE_MS);
  const { data, error } = useFixed(['due times', settled, timeZone], async () =>
    settled && settled !== NEVER ? (await client.getDueTimes({ cron: settled, timeZone })).items : [],
  );
  if (!settled) return <Quiet>Say when it should run.</Quiet>;
  return (
    <div role="status" aria-label="Next due times">
      <Text size="sm" fw={600}>
        {cronInWords(settled)}
      </Text>
      <Text size="sm" c="dimmed" mih="5lh" style={{ whiteSpace: 'pre-line' }}>
        {error
          ? sentence(error.message.replace(/^\w+: /, ''))
          : data?.map((time) => dueTime(time, timeZone)).join('\n')}
      </Text>
    </div>
  );
}
