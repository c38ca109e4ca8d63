import { type ReactNode, useState } from 'react';
import type { Result } from '../../lib/wallet/client.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { Form, TextArea } from '../ui/fields.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { Untrusted } from '../ui/text.tsx';
import { useNewPassword } from './password-fields.tsx';

type Reading = Result<'vault.readPhrase'>;

function UnknownWords({ reading, onFix }: { reading: Reading; onFix(words: string[]): void }) {
  return (
    <ul aria-label="Words to check" className="flex flex-col gap-2 text-sm empty:hidden">
      {reading.unknownWords.map(({ position, suggestions }) => (
        <li key={position} className="flex flex-wrap items-center gap-2">
          <span className="min-w-0">
            Word {position}, “<Untrusted text={reading.words[position - 1]?.slice(0, 30) ?? ''} />
            ”. {suggestions.length > 0 ? 'Did you mean' : 'No word is like it.'}
          </span>
          {suggestions.map((word) => (
            <Button key={word} small onClick={() => onFix(reading.words.with(position - 1, word))}>
              {word}
            </Button>
          ))}
        </li>
      ))}
    </ul>
  );
}

interface PhraseFormProps {
  submitLabel: string;
  action: { isPending: boolean; isSuccess: boolean; error: unknown; reset(): void };
  onSubmit(input: { phrase: string; password: string }): void;
  /** More buttons. */
  children?: ReactNode;
}

/** Takes a recovery phrase and a new password. */
export function PhraseForm({ submitLabel, action, onSubmit, children }: PhraseFormProps) {
  const [phrase, setPhrase] = useState('');
  const password = useNewPassword();
  const read = useWalletAction('vault.readPhrase');

  function submit(): void {
    action.reset();
    const isConfirmed = password.confirm();
    read.mutate(
      { phrase },
      {
        onSuccess: ({ problem }) => !problem && isConfirmed && onSubmit({ phrase, password: password.value }),
      },
    );
  }

  function fix(words: string[]): void {
    setPhrase(words.join(' '));
    read.mutate({ phrase: words.join(' ') });
  }

  return (
    <Form onSubmit={submit}>
      <TextArea
        autoFocus
        autoCapitalize="none"
        label="Recovery phrase"
        hint="12 or 24 words. Numbers, commas and capitals do no harm."
        error={read.data?.problem}
        value={phrase}
        onChange={(event) => {
          setPhrase(event.target.value);
          read.reset();
        }}
      />
      {read.data && <UnknownWords reading={read.data} onFix={fix} />}
      {password.field}
      <ErrorNotice error={read.error ?? action.error} />
      <ButtonRow>
        <Button type="submit" variant="primary" busy={action.isPending || action.isSuccess}>
          {submitLabel}
        </Button>
        {children}
      </ButtonRow>
    </Form>
  );
}
