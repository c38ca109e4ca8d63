import { useState } from 'react';
import { formatDecimal, formatMoney } from '../../lib/protocols/money/format.ts';
import { PromptFrame } from '../prompts/prompt-frame.tsx';
import type { PromptProps } from '../prompts/prompt-props.ts';
import { Loaded, Notice } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Untrusted } from '../ui/text.tsx';
import { QuotePrompt } from './quote-prompt.tsx';
import { SendFlow } from './send-flow.tsx';

type Props = PromptProps<'payment'>;

function SiteOffers({
  origin,
  details,
  onAsked,
}: Pick<Props, 'origin' | 'details'> & { onAsked(id: string): void }) {
  const { paymentId, pfiDid, providerHost: host = '', payout, ...wish } = details;
  const prefill = { ...wish, payoutKind: payout?.kind, payout: { details: payout?.paymentDetails } };
  const site = { origin, choseProvider: Boolean(pfiDid) };
  return (
    <Loaded query={useWalletQuery('provider.list')}>
      {(known) => {
        const named = known.find(({ did }) => did === pfiDid);
        const providers = pfiDid ? [named ?? { did: pfiDid, name: host, host }] : known;
        if (providers.length === 0) {
          return (
            <Notice tone="warning">You have no providers. Add one in the wallet, then try again.</Notice>
          );
        }
        return (
          <>
            {pfiDid && !named && (
              <Notice tone="warning">
                The site chose the provider at {host}, which is not one of yours. It will get the details that
                you enter.
              </Notice>
            )}
            <SendFlow {...{ paymentId, providers, prefill, site, onAsked }} />
          </>
        );
      }}
    </Loaded>
  );
}

/** The wallet's own payment flow, filled in by a site. After a restart it goes on with the same exchange. */
export function PaymentPrompt(props: Props) {
  const { origin, details, reject } = props;
  const { paymentId, amount, payinCurrency, payoutCurrency } = details;
  const latest = useWalletQuery('payment.latestOf', { paymentId });
  const payer = useWalletQuery('identity.active').data?.name ?? '';
  const [abandoned, setAbandoned] = useState<string>();
  const id = latest.data;
  if (id && id !== abandoned)
    return <QuotePrompt key={id} {...props} id={id} onNewQuote={() => setAbandoned(id)} />;
  const title = payinCurrency ? `Pay ${formatMoney(amount, payinCurrency)}?` : 'Make a payment?';
  return (
    <PromptFrame origin={origin} title={title} onReject={reject}>
      <p className="text-muted">
        {!payinCurrency && `The site asks for ${formatDecimal(amount)} of the currency that you pay in. `}
        It arrives in <Untrusted text={payoutCurrency} />, from your identity <Untrusted text={payer} />. The
        site does not learn how you pay.
      </p>
      <Loaded query={latest}>
        {() => <SiteOffers origin={origin} details={details} onAsked={() => setAbandoned(undefined)} />}
      </Loaded>
    </PromptFrame>
  );
}
