import { useEffect, useState } from 'react';
import { Button, ButtonRow } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { Form, TextField } from '../ui/fields.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { Untrusted } from '../ui/text.tsx';
import { ServerOfferForm } from './server-offer.tsx';

export interface ServerTask {
  /** A server that the identity has already, whose terms are to be reviewed. */
  address?: string;
  /** The identity has a private server already, and needs an invitation to it. */
  needsInvitation?: boolean;
  /** The server to move away from. */
  replaces?: string;
}

function wordsFor({ address, replaces, needsInvitation }: ServerTask): { title: string; submit: string } {
  if (needsInvitation) return { title: 'Enter an invitation', submit: 'Use this invitation' };
  if (replaces) return { title: 'Move to another server', submit: 'Start the move' };
  if (address) return { title: 'Register with this server', submit: 'Register' };
  return { title: 'Add a backup server', submit: 'Add this server' };
}

export function AddServerDialog({ did, task, onClose }: { did: string; task: ServerTask; onClose(): void }) {
  const [address, setAddress] = useState(task.address ?? '');
  const { mutate: inspect, data: offer, error, isPending, reset } = useWalletAction('sync.inspectServer');
  useEffect(() => {
    if (task.address) inspect({ address: task.address });
  }, [task.address, inspect]);
  const { title, submit } = wordsFor(task);
  return (
    <Dialog title={title} onClose={onClose}>
      {task.replaces && (
        <p>
          Everything is copied to the new server first. Only then is <Untrusted text={task.replaces} />{' '}
          dropped.
        </p>
      )}
      {offer ? (
        <ServerOfferForm
          did={did}
          offer={offer}
          address={address}
          onBack={reset}
          replaces={task.replaces}
          submitLabel={submit}
          onClose={onClose}
        />
      ) : (
        <Form onSubmit={() => inspect({ address })}>
          <TextField
            label={task.needsInvitation ? 'Invitation' : 'Server address'}
            hint={
              task.needsInvitation
                ? 'The whole address that the server’s operator gave you.'
                : 'A Decentralized Web Node (DWN) that you run, or that someone runs for you. For a private one, paste your invitation.'
            }
            placeholder={`https://dwn.example.org${task.needsInvitation ? '/#invite=…' : ''}`}
            inputMode="url"
            value={address}
            onChange={({ target }) => setAddress(target.value)}
          />
          <ErrorNotice error={error} />
          <ButtonRow>
            <Button type="submit" variant="primary" busy={isPending}>
              Continue
            </Button>
            <Button onClick={onClose}>Cancel</Button>
          </ButtonRow>
        </Form>
      )}
    </Dialog>
  );
}
