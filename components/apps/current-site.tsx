import { useQuery } from '@tanstack/react-query';
import { Globe } from 'lucide-react';
import { useState } from 'react';
import { browser } from 'wxt/browser';
import { Avatar } from '../ui/avatar.tsx';
import { Button } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card } from '../ui/layout.tsx';
import { IdentityName } from './identity-choice.tsx';

async function activeOrigin(): Promise<string | null> {
  const [tab] = await browser.tabs.query({ active: true, currentWindow: true });
  const url = URL.parse(tab?.url ?? '');
  return url && /^https?:$/.test(url.protocol) ? url.origin : null;
}

/** Whether the site in the active tab is connected. Shows nothing on a page that is no site. */
export function CurrentSite() {
  const origin = useQuery({ queryKey: ['activeOrigin'], queryFn: activeOrigin }).data ?? '';
  const connection = useWalletQuery('app.forOrigin', { origin }, { enabled: origin !== '' }).data;
  const [isAsking, setAsking] = useState(false);
  const revoke = useWalletAction('app.revoke', () => setAsking(false));
  if (connection === undefined) return null;
  return (
    <Card>
      <div className="flex items-center gap-3 text-sm">
        <Avatar name={origin} icon={Globe} />
        <div className="min-w-0 flex-1">
          <p className="font-medium">{origin}</p>
          <p className="text-muted text-xs">
            {connection ? 'Connected to ' : 'Not connected'}
            {connection && <IdentityName did={connection.did} />}
          </p>
        </div>
        {connection && (
          <Button small onClick={() => setAsking(true)}>
            Revoke
          </Button>
        )}
      </div>
      {isAsking && (
        <ConfirmDialog
          title="Revoke this app?"
          confirmLabel="Revoke"
          action={revoke}
          onConfirm={() => revoke.mutate({ origin })}
          onClose={() => setAsking(false)}
        >
          {origin} loses its access at once. The records that it wrote stay in your wallet.
        </ConfirmDialog>
      )}
    </Card>
  );
}
