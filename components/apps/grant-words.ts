import type { Grant, Permission } from '../../lib/features/apps/permissions/types.ts';

export const PERMISSION_LABELS: Record<Permission, string> = {
  read: 'Read',
  write: 'Write',
  delete: 'Delete',
  query: 'Search',
  subscribe: 'Watch',
};

export const uriOf = (grant: Grant): string => ('protocol' in grant ? grant.protocol : grant.schema);

const NAMES_NOTHING = /^(v?[\d.]*|(protocol|schema)s?(\.json)?)$/i;

/** "notes" for `https://example.org/notes/protocol/v1`, or the host where the path says nothing. */
export function shortNameOf(uri: string): string {
  const parts = uri.split(/[/:]/).filter((part) => !NAMES_NOTHING.test(part));
  return (parts.at(-1) ?? uri).slice(0, 40);
}

/** "Read, write and delete". */
export function verbsOf(permissions: Permission[]): string {
  const verbs = permissions.map((name) => PERMISSION_LABELS[name].toLowerCase());
  const phrase = new Intl.ListFormat('en-GB').format(verbs);
  return phrase.charAt(0).toUpperCase() + phrase.slice(1);
}
