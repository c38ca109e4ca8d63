import { ErrorNotice, Loaded } from '../../ui/feedback.tsx';
import { Choice } from '../../ui/fields.tsx';
import { useWalletAction, useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Card } from '../../ui/layout.tsx';

export function BrowserRequestSettings() {
  const query = useWalletQuery('credential.answersBrowser');
  const set = useWalletAction('credential.setAnswersBrowser');
  return (
    <Card title="Requests for credentials">
      <Loaded query={query}>
        {(isOn) => (
          <Choice
            label="Answer sites that ask the browser for a credential"
            hint="This is the Digital Credentials API. It holds for pages that you open from now on. Passkeys work as before, and each prompt lets you use the browser’s own choice instead."
            checked={set.isPending ? set.variables.isOn : Boolean(isOn)}
            onChange={({ target }) => set.mutate({ isOn: target.checked })}
          />
        )}
      </Loaded>
      <ErrorNotice error={set.error} />
    </Card>
  );
}
