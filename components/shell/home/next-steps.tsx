import { ButtonLink } from '../../ui/button.tsx';
import { useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Card, List, ListRow } from '../../ui/layout.tsx';

const STEPS = {
  app: {
    title: 'Connect an app',
    subtitle: 'Open a Web5 app and press its connect button. Its data stays with you.',
    href: '/apps',
    label: 'How apps connect',
  },
  credential: {
    title: 'Keep a credential',
    subtitle: 'An issuer signs something about you, and you choose who sees it.',
    href: '/credentials',
    label: 'Add a credential',
  },
  provider: {
    title: 'Send money',
    subtitle: 'You need a payment provider for that, and to see balances.',
    href: '/providers',
    label: 'Add a provider',
  },
};

/** What a new wallet has not done yet. It shows nothing once all is done. */
export function NextSteps() {
  const did = useWalletQuery('identity.active').data?.did;
  const lists = {
    app: useWalletQuery('app.list').data,
    credential: useWalletQuery('credential.list', { did: did ?? '' }, { enabled: Boolean(did) }).data,
    provider: useWalletQuery('provider.list').data,
  };
  const open = Object.entries(STEPS).filter(([name]) => lists[name as keyof typeof STEPS]?.length === 0);
  if (open.length === 0) return null;
  return (
    <Card title="Next steps">
      <List label="Next steps">
        {open.map(([name, { title, subtitle, href, label }]) => (
          <ListRow
            key={name}
            title={title}
            subtitle={subtitle}
            trailing={
              <ButtonLink small href={href}>
                {label}
              </ButtonLink>
            }
          />
        ))}
      </List>
    </Card>
  );
}
