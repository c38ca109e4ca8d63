import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Spinner } from '../ui/feedback.tsx';
import { FileField, Form, TextArea } from '../ui/fields.tsx';
import { readTextFile } from '../ui/files.ts';
import { useWallet } from '../ui/hooks/wallet.tsx';
import { Card, Details, Page } from '../ui/layout.tsx';
import { ImportReview } from './import-review.tsx';
import { BACK_TO_IDENTITIES } from './routes.ts';

const FILE_LIMIT = 200_000;

export function ImportIdentity() {
  const wallet = useWallet();
  const [pasted, setPasted] = useState('');
  const reading = useMutation({
    async mutationFn(source: File | string) {
      const text = typeof source === 'string' ? source : await readTextFile(source, FILE_LIMIT);
      return { text, preview: await wallet.call('identity.previewImport', { text }) };
    },
    // The keys need not stay on the screen.
    onSuccess: () => setPasted(''),
  });
  return (
    <Page
      title="Import an identity"
      description="From this wallet's export, or from other Web5 software."
      back={BACK_TO_IDENTITIES}
    >
      <Card>
        <FileField
          takes="identity"
          label="Identity file"
          hint="A PortableDid or PortableIdentity, as JSON."
          onFile={reading.mutate}
        />
        <Details summary="Paste it instead">
          <Form onSubmit={() => reading.mutate(pasted)}>
            <TextArea
              label="The file's text"
              value={pasted}
              onChange={({ target }) => setPasted(target.value)}
            />
            <ButtonRow>
              <Button type="submit" disabled={!pasted.trim() || reading.isPending}>
                Read it
              </Button>
            </ButtonRow>
          </Form>
        </Details>
        {reading.isPending && <Spinner label="Checking its keys, and looking it up…" />}
        <ErrorNotice error={reading.error} />
      </Card>
      {reading.data && <ImportReview {...reading.data} />}
    </Page>
  );
}
