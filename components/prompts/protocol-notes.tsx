import type { ProtocolDefinition } from '@tbd54566975/dwn-sdk-js';
import type { ProtocolReplacement } from '../../lib/features/apps/permissions/types.ts';
import { shortNameOf } from '../apps/grant-words.ts';
import { Badge, Notice } from '../ui/feedback.tsx';
import { Untrusted } from '../ui/text.tsx';
import { definitionChanges } from './definition-changes.ts';

interface Rule {
  who?: string;
  can: string[];
}

function rulesIn(ruleSet: object): Rule[] {
  return Object.entries(ruleSet).flatMap(([key, value]) => {
    if (key === '$actions') return value as Rule[];
    return key.startsWith('$') ? [] : rulesIn(value);
  });
}

/** A definition also gives rights to people other than the app. */
export function OpennessNote({ definition }: { definition?: ProtocolDefinition }) {
  const rules = rulesIn(definition?.structure ?? {});
  if (rules.length === 0) return null;
  const open = new Set(rules.flatMap(({ who, can }) => (who === 'anyone' ? can : [])));
  const verbs = [...open].map((verb) => verb.replace(/^co-/, ''));
  return (
    <p className="mt-2 text-muted text-xs">
      {open.size > 0
        ? `Its rules let anyone ${new Intl.ListFormat('en-GB').format(new Set(verbs))} some of these records.`
        : 'Its rules let it share some of these records with people whom it names.'}
    </p>
  );
}

export function ReplacementNote({ replacement }: { replacement: ProtocolReplacement }) {
  const { protocol } = replacement.proposed;
  return (
    <section className="flex flex-col gap-2">
      <Notice tone="warning">
        This replaces the rules of your “<Untrusted text={shortNameOf(protocol)} />” records, which say who
        may read and write them. Other apps may rely on the present rules.
        <Untrusted text={protocol} className="block text-xs" />
      </Notice>
      <ul
        aria-label="What changes"
        className="divide-y divide-line rounded-control border border-line bg-surface"
      >
        {definitionChanges(replacement).map(({ place, before, after }) => (
          <li key={place} className="flex flex-col gap-1 p-3 text-xs">
            <span className="flex items-start justify-between gap-2">
              <Untrusted text={place} className="font-medium" />
              <Badge>{before && after ? 'Changed' : after ? 'Added' : 'Removed'}</Badge>
            </span>
            {before && (
              <span className="font-mono text-danger">
                Was: <Untrusted text={before} />
              </span>
            )}
            {after && (
              <span className="font-mono text-success">
                Now: <Untrusted text={after} />
              </span>
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}
