import { Loaded } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow } from '../ui/layout.tsx';
import { RelativeTime, Untrusted } from '../ui/text.tsx';
import { OutcomeBadge } from './outcome-badge.tsx';

const PLAIN_WORDS: [pattern: RegExp, words: string][] = [
  [/records\.?(create|write|update)/i, 'Write a record'],
  [/records\.?read/i, 'Read a record'],
  [/records\.?query/i, 'Search records'],
  [/records\.?delete/i, 'Delete a record'],
  [/records\.?subscribe/i, 'Watch records'],
  [/protocols\.?configure/i, 'Install a protocol'],
  [/protocols\.?query/i, 'Look up protocols'],
  [/^connect$/, 'Connect'],
  [/^permissions\.list$/, 'List its permissions'],
  [/^did\.resolve$/, 'Look up an identity'],
  [/^did\.create$/, 'Make an identity'],
  [/^did\.sign$/, 'Sign you in'],
  [/^vc\.store$/, 'Give you a credential'],
  [/^vc\.present$/, 'See credentials'],
  [/^tbdex\.pay$/, 'Ask for a payment'],
];

const inPlainWords = (action: string): string =>
  PLAIN_WORDS.find(([pattern]) => pattern.test(action))?.[1] ?? action;

export function ActivityLog({ app, description }: { app: string; description?: string }) {
  return (
    <Card title="Activity" description={description}>
      <Loaded query={useWalletQuery('app.activity', { app })}>
        {(entries) =>
          entries.length === 0 ? (
            <p className="text-muted text-sm">Nothing yet. What the app does will be listed here.</p>
          ) : (
            <List label="Activity">
              {entries.map(({ id, action, count, reason, allowed, outcome = 'refused', at }) => (
                <ListRow
                  key={id}
                  title={
                    <Untrusted text={`${inPlainWords(action)}${count > 1 ? ` (${count} times)` : ''}`} />
                  }
                  subtitle={!allowed && reason && <Untrusted text={reason} />}
                  trailing={
                    <>
                      {!allowed && <OutcomeBadge outcome={outcome} />}
                      <span className="text-muted text-xs">
                        <RelativeTime moment={at} />
                      </span>
                    </>
                  }
                />
              ))}
            </List>
          )
        }
      </Loaded>
    </Card>
  );
}
