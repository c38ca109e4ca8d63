import { useWalletQuery } from '../hooks/wallet.tsx';
import { Loaded } from '../ui/feedback.tsx';
import { Details, Page } from '../ui/layout.tsx';
import { Identifier } from '../ui/text.tsx';

export function HomeScreen() {
  return (
    <Page title="Home">
      <Loaded query={useWalletQuery('identity.active')}>
        {(identity) => <Details>{identity && <Identifier value={identity.did} label="your DID" />}</Details>}
      </Loaded>
    </Page>
  );
}
