import { FileUp, Plus, Users } from 'lucide-react';
import { Avatar } from '../ui/avatar.tsx';
import { ButtonLink } from '../ui/button.tsx';
import { Badge, EmptyState, Loaded } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow, Page } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { identityRoute } from './routes.ts';
import { methodOf } from './wording.ts';

export function IdentityList() {
  const identities = useWalletQuery('identity.list');
  const active = useWalletQuery('identity.active').data;
  return (
    <Page
      title="Identities"
      description="Keep parts of your life apart. Each identity has its own keys, records and payments."
      actions={
        <>
          <ButtonLink href="/identities/import" icon={FileUp}>
            Import
          </ButtonLink>
          <ButtonLink href="/identities/new" variant="primary" icon={Plus}>
            New identity
          </ButtonLink>
        </>
      }
    >
      <Card>
        <Loaded query={identities}>
          {(list) =>
            list.length === 0 ? (
              <EmptyState icon={Users} title="No identities yet">
                Make a new one, or import one from a file.
              </EmptyState>
            ) : (
              <List label="Identities">
                {list.map(({ did, name, picture, published, derivationIndex }) => (
                  <ListRow
                    key={did}
                    href={identityRoute(did)}
                    leading={<Avatar name={name} picture={picture} />}
                    title={<Untrusted text={name} />}
                    subtitle={`${methodOf(did)}${derivationIndex === undefined ? ', imported' : ''}`}
                    trailing={
                      <>
                        {!published && <Badge tone="warning">Not published</Badge>}
                        {did === active?.did && <Badge tone="info">In use</Badge>}
                      </>
                    }
                  />
                ))}
              </List>
            )
          }
        </Loaded>
      </Card>
    </Page>
  );
}
