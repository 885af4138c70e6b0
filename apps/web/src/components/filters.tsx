import { NativeSelect, TextInput } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { Search } from 'lucide-react';
import { useState, type ReactNode } from 'react';

const TYPING_PAUSE_MS = 200;

interface FilterProps {
  label: string;
  value?: string;
  onChange: (value: string) => void;
}

export function SearchBox({
  label,
  value = '',
  onChange,
  icon,
  error,
}: FilterProps & { icon?: ReactNode; error?: string }): ReactNode {
  const [typed, setTyped] = useState<string>();
  const settle = useDebouncedCallback((text: string) => {
    onChange(text);
    setTyped(undefined);
  }, TYPING_PAUSE_MS);
  return (
    <TextInput
      type="search"
      aria-label={label}
      placeholder={label}
      error={error}
      leftSection={icon ?? <Search size={16} />}
      value={typed ?? value}
      onChange={({ target }) => {
        setTyped(target.value);
        settle(target.value);
      }}
    />
  );
}

/** `choices` pairs each value with its title. */
export function Choice({
  label,
  value = '',
  onChange,
  choices,
}: FilterProps & { choices: [string, string][] }): ReactNode {
  return (
    <NativeSelect
      aria-label={label}
      data={choices.map(([choice, title]) => ({ value: choice, label: title }))}
      value={value}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

export function includesText(text: string, part = ''): boolean {
  return text.toLowerCase().includes(part.trim().toLowerCase());
}
