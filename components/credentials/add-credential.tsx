import { useMutation } from '@tanstack/react-query';
import { Plus } from 'lucide-react';
import { useState } from 'react';
import { Button, ButtonRow } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { FileField, Form, TextArea } from '../ui/fields.tsx';
import { readTextFile } from '../ui/files.ts';
import { useWallet } from '../ui/hooks/wallet.tsx';
import { Untrusted } from '../ui/text.tsx';

const LARGEST_FILE = 1_000_000;

function AddDialog({ onClose }: { onClose(): void }) {
  const wallet = useWallet();
  const [text, setText] = useState('');
  const add = useMutation({
    mutationFn: async (source: string | File) =>
      wallet.call('credential.add', {
        text: typeof source === 'string' ? source : await readTextFile(source, LARGEST_FILE),
      }),
  });
  return (
    <Dialog title="Add a credential" onClose={onClose}>
      {add.data ? (
        <>
          <Notice tone="success">
            {add.data.isNew ? 'Added to' : 'It is already held by'} your identity “
            <Untrusted text={add.data.identityName} />
            ”.
          </Notice>
          <Button autoFocus variant="primary" onClick={onClose}>
            Done
          </Button>
        </>
      ) : (
        <Form onSubmit={() => add.mutate(text)}>
          <TextArea
            label="Paste the credential"
            hint="A long text that starts with “ey”. The wallet checks it before it keeps it."
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
          <FileField takes="credential" label="Or choose a file" onFile={(file) => add.mutate(file)} />
          <ErrorNotice error={add.error} />
          <ButtonRow>
            <Button type="submit" variant="primary" busy={add.isPending} disabled={!text.trim()}>
              Add
            </Button>
            <Button onClick={onClose}>Cancel</Button>
          </ButtonRow>
        </Form>
      )}
    </Dialog>
  );
}

/** A button that opens the dialog for pasting a credential or choosing its file. */
export function AddCredential({ label, primary }: { label: string; primary?: boolean }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button variant={primary ? 'primary' : 'secondary'} icon={Plus} onClick={() => setOpen(true)}>
        {label}
      </Button>
      {isOpen && <AddDialog onClose={() => setOpen(false)} />}
    </>
  );
}
