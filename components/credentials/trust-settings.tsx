import { useMutation } from '@tanstack/react-query';
import { Trash2 } from 'lucide-react';
import { useState } from 'react';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Loaded } from '../ui/feedback.tsx';
import { FileField, Form, TextArea } from '../ui/fields.tsx';
import { readTextFile } from '../ui/files.ts';
import { useWallet, useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';

const LARGEST_FILE = 20_000;
const DER_SEQUENCE = 0x30;
const KINDS = { did: 'Issuer, by DID', metadata: 'Issuer, by web address', certificate: 'Certificate' };

/** A `.cer` or `.der` file holds the certificate's bytes, and a `.pem` file its text. */
async function textOf(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.slice(0, LARGEST_FILE).arrayBuffer());
  return bytes[0] === DER_SEQUENCE ? btoa(String.fromCharCode(...bytes)) : readTextFile(file, LARGEST_FILE);
}

export function TrustSettings() {
  const wallet = useWallet();
  const [text, setText] = useState('');
  const remove = useWalletAction('credential.removeTrustAnchor');
  const add = useMutation({
    mutationFn: async (source: string | File) =>
      wallet.call('credential.addTrustAnchor', {
        text: typeof source === 'string' ? source : await textOf(source),
      }),
    onSuccess: () => setText(''),
  });
  return (
    <Card
      title="Trusted issuers"
      description="A credential's card says whether its issuer is on this list, or certified by an authority on it. A signed request for credentials says the same of its sender. The list is for this device."
    >
      <Loaded query={useWalletQuery('credential.trustAnchors')}>
        {(anchors) =>
          anchors.length === 0 ? (
            <p className="text-muted text-sm">None yet. Add one that you got from a source you trust.</p>
          ) : (
            <ul aria-label="Trusted issuers" className="flex flex-col gap-2 text-sm">
              {anchors.map(({ kind, name, value }) => (
                <li key={value} className="flex items-center justify-between gap-3">
                  <div className="min-w-0">
                    <Untrusted text={name} className="font-medium" />
                    <p className="text-muted text-xs">{KINDS[kind]}</p>
                  </div>
                  <Button
                    small
                    icon={Trash2}
                    aria-label={`Stop trusting ${name}`}
                    onClick={() => remove.mutate({ value })}
                  >
                    Stop trusting
                  </Button>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
      <Form onSubmit={() => add.mutate(text)}>
        <TextArea
          label="Issuer or authority to trust"
          hint="A DID, an issuer's web address, or a certificate."
          rows={2}
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
        <FileField takes="certificate" label="Or choose a certificate" onFile={(file) => add.mutate(file)} />
        <ErrorNotice error={add.error ?? remove.error} />
        <ButtonRow>
          <Button type="submit" busy={add.isPending} disabled={!text.trim()}>
            Trust
          </Button>
        </ButtonRow>
      </Form>
    </Card>
  );
}
