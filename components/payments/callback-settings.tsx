import { ErrorNotice, Loaded } from '../ui/feedback.tsx';
import { Choice } from '../ui/fields.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card } from '../ui/layout.tsx';

export function CallbackSettings() {
  const query = useWalletQuery('provider.callbacks');
  const set = useWalletAction('provider.setCallbacks');
  return (
    <Card title="Payments">
      <Loaded query={query}>
        {({ isOn, server }) => (
          <Choice
            label="Hear from providers through my backup server"
            hint={`Quotes and statuses then show at once. Providers learn the server’s address, and the server sees their messages pass, though it keeps none. ${
              server
                ? `This identity would use ${new URL(server).host}.`
                : 'This identity has no server that offers this, so the wallet keeps asking providers itself.'
            }`}
            checked={set.isPending ? set.variables.isOn : isOn}
            onChange={({ target }) => set.mutate({ isOn: target.checked })}
          />
        )}
      </Loaded>
      <ErrorNotice error={set.error} />
    </Card>
  );
}
