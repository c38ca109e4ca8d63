import { FileLock, KeyRound, Plus } from 'lucide-react';
import { useState } from 'react';
import { Button, ButtonRow } from '../../ui/button.tsx';
import { ErrorNotice } from '../../ui/feedback.tsx';
import { Form } from '../../ui/fields.tsx';
import { useWalletAction } from '../../ui/hooks/wallet.tsx';
import { GateFrame } from '../../vault/gate-frame.tsx';
import { useNewPassword } from '../../vault/password-fields.tsx';
import { PhraseForm } from '../../vault/phrase-form.tsx';
import { RestoreFromFile } from '../restore-from-file.tsx';

function ChoosePassword({ onBack }: { onBack(): void }) {
  const password = useNewPassword({ autoFocus: true });
  const create = useWalletAction('setup.create');
  const submit = () => (password.confirm() ? create.mutate({ password: password.value }) : create.reset());
  return (
    <GateFrame
      progress="Step 1 of 4"
      title="Choose a password"
      description="It encrypts your keys in this browser, and never leaves it."
    >
      <Form onSubmit={submit}>
        {password.field}
        <ErrorNotice error={create.error} />
        <ButtonRow>
          <Button type="submit" variant="primary" busy={create.isPending || create.isSuccess}>
            Continue
          </Button>
          <Button onClick={onBack}>Back</Button>
        </ButtonRow>
      </Form>
    </GateFrame>
  );
}

function EnterPhrase({ onBack }: { onBack(): void }) {
  const restore = useWalletAction('setup.restore');
  return (
    <GateFrame
      progress="Step 1 of 2"
      title="Restore your wallet"
      description="Enter your recovery phrase, and choose a password for this browser."
    >
      <PhraseForm submitLabel="Continue" action={restore} onSubmit={restore.mutate}>
        <Button onClick={onBack}>Back</Button>
      </PhraseForm>
    </GateFrame>
  );
}

export function Welcome() {
  const [way, setWay] = useState<'create' | 'phrase' | 'file'>();
  const onBack = (): void => setWay(undefined);
  if (way === 'create') return <ChoosePassword onBack={onBack} />;
  if (way === 'file') return <RestoreFromFile onBack={onBack} />;
  if (way === 'phrase') return <EnterPhrase onBack={onBack} />;
  return (
    <GateFrame
      title="Welcome to Bearer Wallet"
      description="Sign in to apps, keep your data yourself, and send money. There is no account: your keys stay in this browser."
    >
      <div className="flex flex-col gap-2">
        <Button variant="primary" icon={Plus} onClick={() => setWay('create')}>
          Create a new wallet
        </Button>
        <Button icon={KeyRound} onClick={() => setWay('phrase')}>
          Restore from a recovery phrase
        </Button>
        <Button icon={FileLock} onClick={() => setWay('file')}>
          Restore from a backup file
        </Button>
      </div>
    </GateFrame>
  );
}
