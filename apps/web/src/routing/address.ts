import { navigate, useSearch } from 'wouter/use-browser-location';

type Settings = Record<string, string | undefined>;

/** A view's settings, kept in the address so that it can be bookmarked and returned to. */
export function useAddress(): [
  Settings,
  (changes: Record<string, string | null | undefined>, replace?: boolean) => void,
] {
  // Not wouter's useSearchParams, which decodes twice and so garbles a name with a percent sign.
  const settings = Object.fromEntries(new URLSearchParams(useSearch()));
  return [settings, changeAddress];
}

function changeAddress(changes: Record<string, string | null | undefined>, replace = true): void {
  const search = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(changes)) {
    if (value) search.set(name, value);
    else search.delete(name);
  }
  navigate(location.pathname + (search.size > 0 ? `?${search}` : ''), { replace });
}
