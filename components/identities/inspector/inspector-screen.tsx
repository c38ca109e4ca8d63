import { RefreshCw, ScanSearch } from 'lucide-react';
import { useEffect, useState } from 'react';
import { useRoute } from 'wouter';
import { Button, ButtonRow } from '../../ui/button.tsx';
import { EmptyState, ErrorNotice, Spinner } from '../../ui/feedback.tsx';
import { Form, TextField } from '../../ui/fields.tsx';
import { useWalletAction } from '../../ui/hooks/wallet.tsx';
import { Card, Page } from '../../ui/layout.tsx';
import { didOfSegment } from '../routes.ts';
import { InspectionView } from './inspection-view.tsx';

export function InspectorScreen() {
  const linkedDid = didOfSegment(useRoute('/inspector/:segment')[1]?.segment ?? '');
  const [text, setText] = useState('');
  const [base, setBase] = useState<string>();
  const inspect = useWalletAction('resolver.inspect', ({ did }) => setBase(did ?? base));
  const { mutate } = inspect;
  useEffect(() => {
    if (!linkedDid) return;
    setText(linkedDid);
    mutate({ text: linkedDid });
  }, [linkedDid, mutate]);

  return (
    <Page title="Inspector" description="See what any DID publishes, and whether anything about it is amiss.">
      <Card>
        <Form onSubmit={() => mutate({ text, base })}>
          <TextField
            label="DID or DID URL"
            placeholder="did:dht:…"
            hint={base && 'A relative DID URL, such as #0, belongs to the last DID.'}
            autoFocus
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
          <ButtonRow>
            <Button type="submit" variant="primary" icon={ScanSearch} disabled={!text.trim()}>
              Look up
            </Button>
            {inspect.data?.did && (
              <Button icon={RefreshCw} onClick={() => mutate({ text, base, fresh: true })}>
                Ask the network again
              </Button>
            )}
          </ButtonRow>
        </Form>
      </Card>
      {inspect.isIdle && (
        <EmptyState icon={ScanSearch} title="Nothing looked up yet">
          Paste the DID of a provider, an issuer or a friend. Add #name to see one of its keys or services.
        </EmptyState>
      )}
      {inspect.isPending && <Spinner label="Looking it up…" />}
      <ErrorNotice error={inspect.error} />
      {inspect.data && <InspectionView inspection={inspect.data} />}
    </Page>
  );
}
