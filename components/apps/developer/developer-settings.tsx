import type { UseMutationResult, UseQueryResult } from '@tanstack/react-query';
import { ErrorNotice } from '../../ui/feedback.tsx';
import { Choice } from '../../ui/fields.tsx';
import { useWalletAction, useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Card } from '../../ui/layout.tsx';

interface SwitchProps {
  label: string;
  hint: string;
  query: UseQueryResult<boolean>;
  action: UseMutationResult<unknown, Error, { enabled: boolean }>;
}

function Switch({ query, action, ...text }: SwitchProps) {
  return (
    <>
      <Choice
        {...text}
        disabled={query.data === undefined}
        checked={query.data ?? false}
        onChange={({ target }) => action.mutate({ enabled: target.checked })}
      />
      <ErrorNotice error={query.error ?? action.error} />
    </>
  );
}

export function DeveloperSettings() {
  return (
    <Card title="Apps and developers">
      <Switch
        label="Help older Web5 apps find identities"
        hint="They still ask diddht.tbddev.org, which has closed. This sends those requests, from any site, to your first did:dht relay."
        query={useWalletQuery('connect.redirectsGateway')}
        action={useWalletAction('connect.setRedirectsGateway')}
      />
      <Switch
        label="Developer mode"
        hint="Adds a live log of the calls that sites make, and lets a pasted connection link use a relay on this computer."
        query={useWalletQuery('app.developerMode')}
        action={useWalletAction('app.setDeveloperMode')}
      />
    </Card>
  );
}
