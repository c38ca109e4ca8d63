import { BadgeCheck } from 'lucide-react';
import { abbreviate } from '../../lib/common/text.ts';
import { Avatar } from '../ui/avatar.tsx';
import { Notice } from '../ui/feedback.tsx';
import { Card, List, ListRow } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import type { ListedOffer } from './offer-summary.tsx';

/** Which credentials will go to the provider, or the way to those that are lacking. */
export function OfferCredentials({ offer: { claims, provider } }: { offer: ListedOffer }) {
  if (!claims) return null;
  if (!claims.satisfied) {
    return (
      <Notice tone="warning">
        This offer needs: <Untrusted text={claims.missing.join(', ')} />
      </Notice>
    );
  }
  return (
    <Card
      title="Credentials to share"
      description={
        <>
          Asking for a quote sends these, in full, to <Untrusted text={provider.name} /> at {provider.host}.
        </>
      }
    >
      <List label="Credentials to share">
        {claims.selected.map(({ id, title, issuer }) => (
          <ListRow
            key={id}
            leading={<Avatar name={title} icon={BadgeCheck} />}
            title={<Untrusted text={title} />}
            subtitle={<Untrusted text={`Issued by ${abbreviate(issuer, 40)}`} />}
          />
        ))}
      </List>
    </Card>
  );
}
