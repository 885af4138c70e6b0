import { ActionIcon, Button, Menu, NativeSelect, TextInput } from '@mantine/core';
import { SlidersHorizontal } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { NEEDED, NumberField, type NumberProps } from '../forms/fields.js';
import { useDraft, useMarks, useValue } from '../forms/form.js';
import { Panel, RemoveButton } from '../forms/layout.js';
import { numberMistake, numberText, readNumber, type Quantity } from '../forms/numbers.js';
import { valueAt, type Path } from '../forms/paths.js';
import { gridOf, withAxis, type Range } from './axes.js';

const STEPS = 5;

function ValueList({ path, quantity }: { path: Path; quantity: Quantity }): ReactNode {
  const [values = [], setValues] = useValue<number[]>(path);
  const [text, setText] = useState(values.map((value) => numberText(value, quantity)).join('; '));
  const read = (text: string) =>
    text.split(/[;\s]+|,\s/).flatMap((part) => (part ? readNumber(part, quantity) : []));
  const mistakes = read(text).map((value) => numberMistake(value, quantity));
  return (
    <TextInput
      {...useMarks(path, undefined, mistakes.length === 0 ? NEEDED : mistakes.find(Boolean))}
      label={quantity.percent ? 'Values, in percent' : 'Values'}
      placeholder="Such as 1; 2; 5"
      style={{ gridColumn: 'span 3' }}
      value={text}
      onChange={({ target }) => {
        setText(target.value);
        setValues(read(target.value).filter(Number.isFinite));
      }}
    />
  );
}

/** The values that one parameter of the grid takes. */
export function AxisFields({ name, quantity = {} }: { name: string; quantity?: Quantity }): ReactNode {
  const path = ['grid', name];
  const [axis, setAxis] = useValue<number[] | Range>(path);
  const isList = Array.isArray(axis);
  const isLog = valueAt(axis, ['scale']) === 'log';
  const end = { ...quantity, ...(isLog && { above: 0 }), required: true, whenEmpty: null };

  function respace(spacing: string): void {
    const { from, to, count } = isList
      ? { from: axis[0], to: axis.at(-1), count: axis.length }
      : { count: STEPS, ...axis };
    const ends = [from, to].filter((value) => typeof value === 'number');
    setAxis(
      spacing === 'list' ? ends : ({ from, to, count, ...(spacing === 'log' && { scale: 'log' }) } as Range),
    );
  }

  return (
    <div className="axis-grid">
      {isList ? (
        <ValueList path={path} quantity={quantity} />
      ) : (
        <>
          <NumberField {...end} path={[...path, 'from']} label="From" />
          <NumberField {...end} path={[...path, 'to']} label="To" />
          <NumberField path={[...path, 'count']} label="Steps" whole min={1} required whenEmpty={null} />
        </>
      )}
      <NativeSelect
        label="Spacing"
        value={isList ? 'list' : isLog ? 'log' : 'linear'}
        onChange={({ target }) => respace(target.value)}
        data={[
          { value: 'linear', label: 'Even' },
          { value: 'log', label: 'Logarithmic' },
          { value: 'list', label: 'A list' },
        ]}
      />
    </div>
  );
}

export interface SweepableProps extends Omit<NumberProps, 'menu'> {
  /** Where its axis starts out, in the request's units. Without it: around the present value. */
  range?: Omit<Range, 'count'> & { count?: number };
  /** Its name as a parameter, if the path's last key would say too little. */
  parameter?: string;
  /** Other ways to give it, as items of its menu. */
  otherWays?: ReactNode;
}

function Swept({ name, ...field }: SweepableProps & { name: string }): ReactNode {
  const { path, label, percent, whole, min, max, above, below } = field;
  const [axis] = useValue(['grid', name]);
  const [, setValue] = useValue(path);
  const first = valueAt(axis, [Array.isArray(axis) ? 0 : 'from']) ?? field.whenEmpty;
  return (
    <div className="field-wide" {...useMarks(['grid', name])}>
      <Panel
        path={path}
        label={label}
        hint={`Solved once for each value, as the parameter ${name}.`}
        controls={
          <Button variant="subtle" size="compact-sm" miw="max-content" onClick={() => setValue(first)}>
            Use one value
          </Button>
        }
      >
        <AxisFields name={name} quantity={{ percent, whole, min, max, above, below }} />
      </Panel>
    </div>
  );
}

function Expression({ path, label, whenEmpty }: SweepableProps): ReactNode {
  const [text, setText] = useValue<string | null>(path);
  return (
    <TextInput
      {...useMarks(path, label)}
      label={label}
      description="Worked out from parameters, as a fraction. The JSON can change it."
      readOnly
      value={String(text)}
      rightSectionPointerEvents="all"
      rightSection={<RemoveButton label={`Clear ${label}`} onClick={() => setText(whenEmpty)} />}
    />
  );
}

/** A number that can become an axis of a sweep. */
export function Sweepable(props: SweepableProps): ReactNode {
  const { path, label, range, parameter = String(path.at(-1)), otherWays, ...field } = props;
  const { draft, change } = useDraft();
  const value = valueAt(draft, path);
  if (typeof value === 'string')
    return Object.hasOwn(gridOf(draft), value) ? (
      <Swept {...props} name={value} />
    ) : (
      <Expression {...props} />
    );

  const around =
    typeof value === 'number' && value !== 0 ? { from: value / 2, to: value } : { from: 0, to: 0.1 };
  const sweep = () =>
    change((draft) => withAxis(draft, path, parameter, { count: STEPS, ...(range ?? around) }));
  const menu = (
    <Menu position="bottom-end">
      <Menu.Target>
        <ActionIcon
          variant="subtle"
          color="gray"
          aria-label={`Vary ${label}`}
          title="Sweep it, or give it another way"
        >
          <SlidersHorizontal size={15} />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Item disabled={'points' in draft} onClick={sweep}>
          Sweep over a range
        </Menu.Item>
        {otherWays}
      </Menu.Dropdown>
    </Menu>
  );
  return <NumberField {...field} path={path} label={label} menu={menu} />;
}
