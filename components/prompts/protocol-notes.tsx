import type { ProtocolActionRule, ProtocolDefinition } from '@tbd54566975/dwn-sdk-js';
import type { ProtocolReplacement } from '../../lib/features/apps/permissions/types.ts';
import { pathsIn } from '../../lib/protocols/dwn/rules.ts';
import { shortNameOf } from '../apps/grant-words.ts';
import { Badge, Notice } from '../ui/feedback.tsx';
import { Untrusted } from '../ui/text.tsx';
import { definitionChanges } from './definition-changes.ts';

const SEEING = ['read', 'query', 'subscribe'];

function verbsOf(rules: ProtocolActionRule[]): string {
  const verbs = rules.flatMap(({ can }) =>
    can.map((action) => (SEEING.includes(action) ? 'read' : action.replace(/^co-/, ''))),
  );
  return new Intl.ListFormat('en-GB').format(new Set(verbs));
}

/** A definition also gives rights to people other than the app. */
export function OpennessNote({ definition }: { definition?: ProtocolDefinition }) {
  const rules = pathsIn(definition?.structure ?? {}).flatMap(([, { $actions = [] }]) => $actions);
  if (rules.length === 0) return null;
  const [open, named] = [
    rules.filter(({ who }) => who === 'anyone'),
    rules.filter(({ who }) => who !== 'anyone'),
  ];
  return (
    <div className="mt-2">
      <Notice tone="warning">
        <strong>Other people get access.</strong>
        {open.length > 0 && ` Its rules let anyone ${verbsOf(open)} some of these records.`}
        {named.length > 0 && ` People whom the app names can ${verbsOf(named)} some of them.`}
      </Notice>
    </div>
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
