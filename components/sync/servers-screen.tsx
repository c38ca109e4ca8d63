import { CloudOff, GitMerge, Plus, RefreshCw } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import { formatCount } from '../../lib/base/format.ts';
import type { Result } from '../../lib/wallet/client.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { EmptyState, ErrorNotice, Loaded, Notice } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { AddServerDialog, type ServerTask } from './add-server-dialog.tsx';
import { ServerRow } from './server-row.tsx';

function SyncOutcome({ summary }: { summary: Result<'sync.now'> }) {
  if (summary.state === 'noServer')
    return <Notice tone="warning">Sync finished: there is no server to sync with.</Notice>;
  if (summary.state === 'attention')
    return <Notice tone="warning">Sync finished, with the problems shown below.</Notice>;
  return <Notice tone="success">Sync finished.</Notice>;
}

function IdentityServers({
  did,
  name,
  servers,
  onTask,
}: Result<'sync.servers'>[number] & { onTask(): void }) {
  const hasFile = Boolean(useWalletQuery('backup.status').data?.lastSavedAt);
  const [task, setTask] = useState<ServerTask>();
  function begin(next: ServerTask): void {
    setTask(next);
    onTask();
  }
  const add = (
    <Button small icon={Plus} onClick={() => begin({})}>
      Add a server
    </Button>
  );
  return (
    <Card title={<Untrusted text={name} />} actions={add}>
      {servers.length === 0 ? (
        <EmptyState icon={CloudOff} title={hasFile ? 'No backup server' : 'Nothing is backed up'}>
          This identity’s records are on no server, so your recovery phrase cannot bring them back. Add a
          server to keep a copy and to use them on other devices.
        </EmptyState>
      ) : (
        <ul aria-label="Servers" className="-my-4 divide-y divide-line">
          {servers.map((status) => (
            <ServerRow key={status.server} status={status} isOnlyOne={servers.length === 1} onTask={begin} />
          ))}
        </ul>
      )}
      {task && <AddServerDialog did={did} task={task} onClose={() => setTask(undefined)} />}
    </Card>
  );
}

export function ServersScreen() {
  const identities = useWalletQuery('sync.servers');
  const conflicts = useWalletQuery('sync.summary').data?.conflicts ?? 0;
  const syncNow = useWalletAction('sync.now');
  const isFailing = identities.data?.some(({ servers }) => servers.some(({ error }) => error));
  const wasFailing = useRef(false);
  const { error, mutate } = syncNow;
  // Once the servers answer again, the failed sync is made up for, and its result replaces the old error.
  useEffect(() => {
    if (error && wasFailing.current && !isFailing) mutate({});
    wasFailing.current = Boolean(isFailing);
  }, [error, isFailing, mutate]);
  const actions = (
    <>
      <ButtonLink href="/conflicts" icon={GitMerge}>
        {conflicts > 0 ? formatCount(conflicts, 'conflict') : 'Conflicts'}
      </ButtonLink>
      <Button variant="primary" icon={RefreshCw} busy={syncNow.isPending} onClick={() => syncNow.mutate({})}>
        Sync now
      </Button>
    </>
  );
  return (
    <Page
      title="Backup servers"
      description="They keep a copy of your records, and carry changes between your devices."
      actions={actions}
    >
      <section aria-label="Result of the sync" className="empty:hidden">
        {syncNow.data && <SyncOutcome summary={syncNow.data} />}
        <ErrorNotice error={syncNow.error} />
      </section>
      <Loaded query={identities}>
        {(list) =>
          list.length === 0 ? (
            <EmptyState
              icon={CloudOff}
              title="No identity yet"
              action={<ButtonLink href="/identities">Go to Identities</ButtonLink>}
            >
              Each identity has its own backup servers. Create one first.
            </EmptyState>
          ) : (
            list.map((identity) => (
              <IdentityServers key={identity.did} {...identity} onTask={syncNow.reset} />
            ))
          )
        }
      </Loaded>
    </Page>
  );
}
