import { useState } from 'react';
import { splitTypedList } from '../../../lib/base/typed.ts';
import type { Result } from '../../../lib/wallet/client.ts';
import { Button, ButtonRow } from '../../ui/button.tsx';
import { Loaded } from '../../ui/feedback.tsx';
import { Form, TextArea, TextField } from '../../ui/fields.tsx';
import { useWalletAction, useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Card, Details } from '../../ui/layout.tsx';
import { ChecksForm } from './checks-form.tsx';
import { Done } from './done.tsx';

type Settings = Result<'resolver.settings'>;

function RelaysForm({ relays, defaults }: Settings) {
  const [draft, setDraft] = useState<string>();
  const save = useWalletAction('resolver.setRelays');
  const text = draft ?? relays.join('\n');
  function edit(next: string): void {
    save.reset();
    setDraft(next);
  }
  return (
    <Form onSubmit={() => save.mutate({ relays: splitTypedList(text) })}>
      <TextArea
        label="Relays"
        hint="One a line. They publish your identities and find other people's. The newest signed answer wins."
        error={save.error?.message}
        rows={3}
        value={text}
        onChange={({ target }) => edit(target.value)}
      />
      <ButtonRow>
        <Button type="submit" busy={save.isPending}>
          Save relays
        </Button>
        <Button variant="quiet" onClick={() => edit(defaults.relays.join('\n'))}>
          Fill in the usual ones
        </Button>
        <Done when={save.isSuccess}>Relays saved</Done>
      </ButtonRow>
    </Form>
  );
}

function UniversalResolverForm({ universalResolver }: Settings) {
  const [address, setAddress] = useState(universalResolver);
  const save = useWalletAction('resolver.setUniversalResolver');
  return (
    <Form onSubmit={() => save.mutate({ address })}>
      <TextField
        label="Universal Resolver"
        hint="Optional, for other kinds of DID, and for later changes to a did:ion. It sees those that you look up, and the wallet believes its answers."
        placeholder="https://resolver.example.org"
        error={save.error?.message}
        value={address}
        onChange={({ target }) => {
          save.reset();
          setAddress(target.value);
        }}
      />
      <ButtonRow>
        <Button type="submit" busy={save.isPending}>
          Save resolver
        </Button>
        <Done when={save.isSuccess}>Resolver saved</Done>
      </ButtonRow>
    </Form>
  );
}

export function ResolverSettings() {
  const query = useWalletQuery('resolver.settings');
  const forget = useWalletAction('resolver.forget');
  return (
    <Card title="Looking up identities" description="How the wallet finds the keys behind a DID.">
      <Loaded query={query}>
        {(settings) => (
          <>
            <RelaysForm {...settings} />
            <UniversalResolverForm {...settings} />
            <Details summary="Checks and cache">
              <ChecksForm saved={settings.checks} defaults={settings.defaults.checks} />
              <ButtonRow>
                <Button busy={forget.isPending} onClick={() => forget.mutate()}>
                  Forget looked-up documents
                </Button>
                <Done when={forget.isSuccess}>Forgotten</Done>
              </ButtonRow>
            </Details>
          </>
        )}
      </Loaded>
    </Card>
  );
}
