import { Checkbox, NativeSelect, TagsInput, Text, TextInput, type TextInputProps } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { useMarks, useValue } from './form.js';
import { numberMistake, numberText, readNumber, type Quantity } from './numbers.js';
import type { Path } from './paths.js';

export interface FieldProps {
  path: Path;
  label: string;
  hint?: ReactNode;
  /** What holds while the field is empty. */
  placeholder?: string;
  required?: boolean;
}

export const NEEDED = 'This is needed.';

export function TextField({
  path,
  label,
  hint,
  required,
  ...input
}: FieldProps & Pick<TextInputProps, 'type' | 'min' | 'max' | 'spellCheck'>): ReactNode {
  const [text = '', setText] = useValue<string>(path);
  const marks = useMarks(path, label, required && !text ? NEEDED : undefined);
  return (
    <TextInput
      {...input}
      {...marks}
      label={label}
      description={hint}
      value={String(text)}
      onChange={({ target }) => setText(target.value || undefined)}
    />
  );
}

interface SelectProps extends FieldProps {
  /** Each value with its title. The value '' leaves the field out. */
  choices: [string, string][];
  /** The value that holds while the field is left out. */
  unset?: string;
  onChange?: (value: string) => void;
}

export function SelectField({
  path,
  label,
  hint,
  required,
  choices,
  unset = '',
  onChange,
}: SelectProps): ReactNode {
  const [given, setValue] = useValue<string>(path);
  const value = String(given ?? unset);
  const marks = useMarks(path, label, required && !value ? NEEDED : undefined);
  // A value from pasted JSON stays shown, even if it is not on offer.
  const all = choices.some(([choice]) => choice === value)
    ? choices
    : [[value, value || 'Choose…'], ...choices];
  return (
    <NativeSelect
      {...marks}
      label={label}
      description={hint}
      data={all.map(([value, label]) => ({ value, label }))}
      value={value}
      onChange={({ target }) => (onChange ? onChange(target.value) : setValue(target.value || undefined))}
    />
  );
}

export function FlagField({ path, label, hint }: FieldProps): ReactNode {
  const [isSet, setFlag] = useValue<boolean>(path);
  return (
    <Checkbox
      {...useMarks(path, label)}
      label={label}
      description={hint}
      checked={isSet === true}
      onChange={({ target }) => setFlag(target.checked || undefined)}
    />
  );
}

/** A list of names, which can be picked from `known`, typed or pasted. */
export function NamesField({
  path,
  label,
  hint,
  placeholder,
  required,
  known,
}: FieldProps & { known: string[] }): ReactNode {
  const [given, setNames] = useValue<string[]>(path);
  const names = Array.isArray(given) ? given.map(String) : [];
  return (
    <TagsInput
      {...useMarks(path, label, required && names.length === 0 ? NEEDED : undefined)}
      label={label}
      description={hint}
      placeholder={names.length === 0 ? placeholder : undefined}
      data={known}
      limit={50}
      splitChars={[',', ';', '\t', '\n']}
      value={names}
      onChange={(names) => setNames(names.length > 0 ? names : undefined)}
    />
  );
}

export interface NumberProps extends FieldProps, Quantity {
  /** Shown after the number. A percentage has its sign. */
  unit?: string;
  /** A button at the input's end. */
  menu?: ReactNode;
  autoFocus?: boolean;
  /** What an emptied field writes, where leaving it out would remove its row. */
  whenEmpty?: null;
}

const UNIT_CHARACTER_WIDTH = 8;
const MENU_WIDTH = 32;

export function NumberField(props: NumberProps): ReactNode {
  const { path, label, hint, placeholder, required, percent, menu, autoFocus, whenEmpty } = props;
  const { unit = percent ? '%' : '' } = props;
  const [given, setValue] = useValue<number | null>(path);
  const value = typeof given === 'number' ? given : undefined;
  // The text stays as it was typed for as long as the draft holds what it was read as.
  const [typed, setTyped] = useState<{ text: string; value?: number }>();
  const [isTouched, setTouched] = useState(false);
  const text =
    typed && typed.value === value ? typed.text : value === undefined ? '' : numberText(value, props);
  const mistake = text.trim() ? numberMistake(value ?? NaN, props) : required ? NEEDED : undefined;

  function type(text: string): void {
    const read = readNumber(text, props);
    const value = Number.isFinite(read) ? read : undefined;
    setTyped({ text, value });
    setValue(value ?? whenEmpty);
  }

  return (
    <TextInput
      {...useMarks(path, label, mistake, isTouched)}
      label={label}
      autoFocus={autoFocus}
      description={hint}
      placeholder={placeholder}
      // A phone's decimal keypad has no minus sign.
      inputMode={(props.min ?? props.above ?? -1) >= 0 ? 'decimal' : undefined}
      autoComplete="off"
      value={text}
      onChange={({ target }) => type(target.value)}
      onBlur={() => setTouched(true)}
      rightSectionWidth={(unit ? 12 + unit.length * UNIT_CHARACTER_WIDTH : 0) + (menu ? MENU_WIDTH : 4)}
      rightSectionProps={{ style: { justifyContent: 'flex-end', gap: 4, paddingRight: menu ? 2 : 10 } }}
      rightSectionPointerEvents="all"
      rightSection={
        <>
          <Text size="sm" c="dimmed" style={{ whiteSpace: 'nowrap' }}>
            {unit}
          </Text>
          {menu}
        </>
      }
    />
  );
}
