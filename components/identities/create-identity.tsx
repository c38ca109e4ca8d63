import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { useLocation } from 'wouter';
import type { Curve } from '../../lib/base/crypto/jwk.ts';
import { splitTypedList } from '../../lib/base/typed.ts';
import type { DidMethod } from '../../lib/features/identities/types.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { Choice, Form, TextArea, TextField } from '../ui/fields.tsx';
import { useWallet, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Details, Page } from '../ui/layout.tsx';
import { CurveSelect } from './curve-select.tsx';
import { BACK_TO_IDENTITIES, identityRoute } from './routes.ts';
import { METHODS, P256_WARNING } from './wording.ts';

export function CreateIdentity() {
  const [, navigate] = useLocation();
  const wallet = useWallet();
  const usualServers = useWalletQuery('identity.active').data?.servers ?? [];
  const [name, setName] = useState('');
  const [method, setMethod] = useState<DidMethod>('dht');
  const [curve, setCurve] = useState<Curve>('Ed25519');
  const [webAddress, setWebAddress] = useState('');
  const [typedServers, setServers] = useState<string>();
  // One for the form, so that submitting it twice makes one identity.
  const [requestId] = useState(() => crypto.randomUUID());
  const servers = typedServers ?? usualServers.join('\n');
  /** A new address is published only once a server has answered there. */
  const checked = async (address: string): Promise<string> =>
    usualServers.includes(address) ? address : (await wallet.call('sync.inspectServer', { address })).server;
  const create = useMutation({
    mutationFn: async () =>
      wallet.call('identity.create', {
        name,
        method,
        curve,
        webAddress,
        requestId,
        servers: await Promise.all(splitTypedList(servers).map(checked)),
      }),
    onSuccess: ({ did }) => navigate(identityRoute(did), { replace: true }),
  });

  return (
    <Page
      title="New identity"
      description="Its keys come from your recovery phrase."
      back={BACK_TO_IDENTITIES}
    >
      <Card>
        <Form onSubmit={() => create.mutate()}>
          <TextField
            label="Name"
            hint="It is never published."
            placeholder="Work"
            autoFocus
            value={name}
            onChange={({ target }) => setName(target.value)}
          />
          <fieldset className="flex flex-col gap-2.5">
            <legend className="mb-2 font-medium text-sm">Kind</legend>
            {Object.entries(METHODS).map(([value, wording]) => (
              <Choice
                key={value}
                type="radio"
                name="method"
                {...wording}
                checked={method === value}
                onChange={() => setMethod(value as DidMethod)}
              />
            ))}
          </fieldset>
          {method === 'web' && (
            <TextField
              label="Your website"
              placeholder="example.org"
              hint="A host, perhaps with a path: example.org/people/ada"
              value={webAddress}
              onChange={({ target }) => setWebAddress(target.value)}
            />
          )}
          <Details summary="More options">
            <CurveSelect
              value={curve}
              onChange={setCurve}
              hint={method === 'dht' ? 'For its second signing key. The first is always Ed25519.' : undefined}
            />
            <TextArea
              label="Backup servers"
              hint="One a line. A server that few people use can link the identities that share it."
              rows={2}
              value={servers}
              onChange={({ target }) => setServers(target.value)}
            />
          </Details>
          {curve === 'P-256' && (method === 'dht' || method === 'key') && (
            <Notice tone="warning">{P256_WARNING}</Notice>
          )}
          <ErrorNotice error={create.error} />
          <ButtonRow>
            <Button type="submit" variant="primary" busy={create.isPending || create.isSuccess}>
              Create identity
            </Button>
          </ButtonRow>
        </Form>
      </Card>
    </Page>
  );
}
