import { useSearchParams } from 'wouter';
import { LinkForm } from '../../links/link-form.tsx';
import { Spinner } from '../../ui/feedback.tsx';
import { useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Page } from '../../ui/layout.tsx';
import { PinStep } from './pin-step.tsx';
import { RequestReview } from './request-review.tsx';

const BROKEN_LINK = 'The link that you clicked is not complete. Get a new one from the app.';
const WORDING = {
  label: 'Connection link',
  hint: 'The app shows it, often beside a QR code. You can also paste an image of the code here.',
  placeholder: 'web5://connect?request_uri=…',
};

function Request({ id }: { id: string }) {
  const { data: request, error, refetch } = useWalletQuery('connect.request', { id });
  if (request?.answered) return <PinStep name={request.displayName} answered={request.answered} />;
  if (request) return <RequestReview id={id} request={request} />;
  return error ? (
    <LinkForm {...WORDING} problem={error} onRetry={refetch} />
  ) : (
    <Spinner label="Fetching the app’s request…" />
  );
}

export function ConnectScreen() {
  const [search] = useSearchParams();
  const id = search.get('request');
  return (
    <Page
      title="Connect with a link"
      description="For apps that show a link or a QR code instead of asking the wallet directly."
      back={{ href: '/apps', label: 'Apps' }}
    >
      {id ? (
        <Request key={id} id={id} />
      ) : (
        <LinkForm {...WORDING} problem={search.has('broken') ? BROKEN_LINK : search.get('problem')} />
      )}
    </Page>
  );
}
