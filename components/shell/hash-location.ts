import { useSyncExternalStore } from 'react';

// Routes and their queries live in the hash (`#/send?amount=5`). wouter's own hash hook moves the
// query out of it, which reloads an extension page.

function subscribe(onChange: () => void): () => void {
  addEventListener('hashchange', onChange);
  return () => removeEventListener('hashchange', onChange);
}

function useHashParts(): [path: string, search: string] {
  const hash = useSyncExternalStore(subscribe, () => location.hash);
  const [, path, search = ''] = /^#?([^?]*)\??(.*)$/s.exec(hash) ?? [];
  return [path || '/', search];
}

function navigate(to: string, { replace = false } = {}): void {
  if (replace) location.replace(`#${to}`);
  else location.hash = to;
}

export const hashRouting = {
  hook: (): [string, typeof navigate] => [useHashParts()[0], navigate],
  // wouter decodes the query once before URLSearchParams does, which would spoil the %3A in a did:web.
  searchHook: (): string => useHashParts()[1].replaceAll('%', '%25'),
  hrefs: (href: string): string => `#${href}`,
};
