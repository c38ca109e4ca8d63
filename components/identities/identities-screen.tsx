import { Redirect, Route, Switch } from 'wouter';
import { CreateIdentity } from './create-identity.tsx';
import { IdentityList } from './identity-list.tsx';
import { IdentityPage } from './identity-page.tsx';
import { ImportIdentity } from './import-identity.tsx';
import { didOfSegment } from './routes.ts';

export function IdentitiesScreen() {
  return (
    <Switch>
      <Route path="/identities" component={IdentityList} />
      <Route path="/identities/new" component={CreateIdentity} />
      <Route path="/identities/import" component={ImportIdentity} />
      <Route path="/identities/:segment">
        {({ segment }) => <IdentityPage key={segment} did={didOfSegment(segment)} />}
      </Route>
      {/* Not a catch-all: this can render once more after the user has left for another screen. */}
      <Route path="/identities/*">
        <Redirect to="/identities" replace />
      </Route>
    </Switch>
  );
}
