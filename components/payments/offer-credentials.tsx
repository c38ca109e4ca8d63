import type { Exchange } from '../../lib/features/payments/exchange.ts';
import { MissingCredential, useEndOfApplication } from '../credentials/missing-credential.tsx';
import { SharedCredentials } from '../credentials/shared-credentials.tsx';
import { Card } from '../ui/layout.tsx';
import type { ListedOffer } from './offer-summary.tsx';
import { sendPath } from './prefill.ts';
import { offerKey } from './use-market.ts';

function pathTo(offer: ListedOffer): string {
  const { amount, payinCurrency, payoutCurrency } = offer;
  return sendPath({ amount, payinCurrency, payoutCurrency, offer: offerKey(offer) });
}

/** Which credentials will go to the provider, or the way to those that are lacking. */
export function OfferCredentials({ offer, site }: { offer: ListedOffer; site: Exchange['site'] }) {
  const { did, pfiDid, claims, provider } = offer;
  useEndOfApplication({ did, pfiDid, definition: claims?.definition ?? null });
  if (!claims || (claims.satisfied && claims.selected.length === 0)) return null;
  if (claims.satisfied) {
    const recipient =
      provider.name === provider.host ? provider.host : `${provider.name} at ${provider.host}`;
    return (
      <Card title="What the provider learns" description="It is sent when you ask for a quote.">
        <SharedCredentials credentials={claims.selected} recipient={recipient} />
      </Card>
    );
  }
  // A site's payment lives in its prompt, so the dashboard has no route back to it.
  const context = site
    ? { siteOrigin: site.choseProvider ? site.origin : undefined }
    : { returnTo: pathTo(offer) };
  return (
    <Card title="Identity check">
      <MissingCredential
        missing={claims.missing}
        offering={{ did, pfiDid, definition: claims.definition, ...context }}
      />
    </Card>
  );
}
