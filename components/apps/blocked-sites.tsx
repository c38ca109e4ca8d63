import { Button } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow } from '../ui/layout.tsx';

export function BlockedSites() {
  const origins = useWalletQuery('app.blocked').data ?? [];
  const unblock = useWalletAction('app.setBlocked');
  if (origins.length === 0) return null;
  return (
    <Card title="Blocked" description="These sites cannot ask you for anything.">
      <ErrorNotice error={unblock.error} />
      <List label="Blocked sites">
        {origins.map((origin) => (
          <ListRow
            key={origin}
            title={origin}
            trailing={
              <Button
                small
                aria-label={`Unblock ${origin}`}
                onClick={() => unblock.mutate({ origin, isBlocked: false })}
              >
                Unblock
              </Button>
            }
          />
        ))}
      </List>
    </Card>
  );
}
