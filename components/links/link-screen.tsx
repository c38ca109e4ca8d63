import { useSearchParams } from 'wouter';
import { Page } from '../ui/layout.tsx';
import { LinkForm } from './link-form.tsx';

export function LinkScreen() {
  const [search] = useSearchParams();
  return (
    <Page
      title="Open a link or QR code"
      description="For a site that offers you a credential, or asks to see one."
      back={{ href: '/credentials', label: 'Credentials' }}
    >
      <LinkForm
        label="Link"
        hint="The site shows it, often beside a QR code. You can also paste an image of the code here."
        placeholder="openid-credential-offer://…"
        problem={search.get('problem')}
      />
    </Page>
  );
}
