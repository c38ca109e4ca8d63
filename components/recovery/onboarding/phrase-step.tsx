import { useQueryClient } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { Button, ButtonRow } from '../../ui/button.tsx';
import { ErrorNotice, Loaded } from '../../ui/feedback.tsx';
import { Form, TextField } from '../../ui/fields.tsx';
import { useWalletAction, useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { GateFrame } from '../../vault/gate-frame.tsx';
import { PhraseWords } from '../../vault/phrase-words.tsx';
import { StartOver } from '../../vault/start-over.tsx';

function ConfirmPhrase({ positions, onBack }: { positions: number[]; onBack(): void }) {
  const [words, setWords] = useState(positions.map(() => ''));
  const confirm = useWalletAction('setup.confirmPhrase');
  return (
    <GateFrame
      progress="Step 3 of 4"
      title="Confirm your recovery phrase"
      description="Enter these words from what you wrote down."
    >
      <Form onSubmit={() => confirm.mutate({ words })}>
        <div className="grid gap-3 sm:grid-cols-3">
          {positions.map((position, index) => (
            <TextField
              key={position}
              autoFocus={index === 0}
              autoCapitalize="none"
              label={`Word ${position}`}
              value={words[index]}
              onChange={(event) => setWords(words.with(index, event.target.value))}
            />
          ))}
        </div>
        <ErrorNotice error={confirm.error} />
        <ButtonRow>
          <Button type="submit" variant="primary" busy={confirm.isPending || confirm.isSuccess}>
            Confirm
          </Button>
          <Button onClick={onBack}>See the words again</Button>
        </ButtonRow>
      </Form>
    </GateFrame>
  );
}

export function PhraseStep() {
  const query = useWalletQuery('setup.phrase');
  const cache = useQueryClient();
  const [isWritten, setWritten] = useState(false);
  // The page must not hold the words past this step, nor show them for a setup that was started over.
  useEffect(() => () => cache.removeQueries({ queryKey: ['setup.phrase'] }), [cache]);

  if (isWritten && query.data)
    return <ConfirmPhrase positions={query.data.positions} onBack={() => setWritten(false)} />;
  return (
    <GateFrame
      progress="Step 2 of 4"
      title="Write down your recovery phrase"
      description="These 12 words bring your wallet back if you lose this device or your password. Write them on paper, in order. Nobody can reset them for you."
    >
      <Loaded query={query}>
        {({ phrase }) => (
          <>
            <PhraseWords phrase={phrase} />
            <ButtonRow>
              <Button variant="primary" onClick={() => setWritten(true)}>
                I wrote them down
              </Button>
              <StartOver />
            </ButtonRow>
          </>
        )}
      </Loaded>
    </GateFrame>
  );
}
