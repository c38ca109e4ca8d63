import type { ReactNode } from 'react';
import type { Access, Visibility } from '../../lib/features/sharing/visibility.ts';
import { Loaded } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { Deliveries } from './deliveries.tsx';
import { People } from './person.tsx';

function reasonFor(did: string, access: Access): ReactNode {
  if (!('people' in access)) {
    const cause =
      access.because === 'published' ? 'it is published' : 'its app’s rules let anyone read such records';
    return (
      <>
        <strong>Anyone</strong>, because {cause}.
      </>
    );
  }
  const people = <People did={did} people={access.people} />;
  if (!('of' in access))
    return (
      <>
        {people}, {access.because === 'author' ? 'who wrote it' : 'to whom it is addressed'}.
      </>
    );
  const type = <Untrusted text={`“${access.of.split('/').at(-1)}”`} />;
  if (access.because === 'role')
    return (
      <>
        Whoever holds the role {type}: {access.people.length > 0 ? people : 'nobody at present'}.
      </>
    );
  return (
    <>
      {people}, as the {access.because === 'authorAbove' ? 'author' : 'recipient'} of the {type} that it
      belongs to.
    </>
  );
}

function Audience({
  did,
  visibility: { access, readers, servers },
}: {
  did: string;
  visibility: Visibility;
}) {
  const hosts = servers.map((server) => new URL(server).host).join(', ');
  return (
    <div className="flex flex-col gap-2 text-sm">
      {readers && (
        <p>
          It is encrypted. Only you
          {readers.length > 0 && (
            <>
              {' '}
              and <People did={did} people={readers} />
            </>
          )}{' '}
          can read its content. Its type, tags, size, dates and DIDs are not encrypted.
        </p>
      )}
      <p>{readers ? 'These can fetch it:' : 'These can read it:'}</p>
      <ul aria-label="Who can fetch it" className="flex list-disc flex-col gap-1 pl-5">
        <li>You, and the apps that you have given its kind of record.</li>
        {access.map((entry) => (
          <li key={JSON.stringify(entry)}>{reasonFor(did, entry)}</li>
        ))}
        {hosts && (
          <li>
            Whoever runs your backup {servers.length > 1 ? 'servers' : 'server'} ({hosts}).
          </li>
        )}
      </ul>
      {!hosts && access.length > 0 && (
        <p className="text-muted">
          This identity has no backup server, so there is nowhere for others to fetch it from yet.
        </p>
      )}
    </div>
  );
}

export function WhoCanSee({ did, recordId }: { did: string; recordId: string }) {
  return (
    <Card title="Who can see this?">
      <Loaded query={useWalletQuery('sharing.ofRecord', { did, recordId })}>
        {(found) =>
          found && (
            <>
              <Audience did={did} visibility={found} />
              {found.deliveries.length > 0 && (
                <>
                  <p className="text-sm">
                    It was sent from this device. Whoever has a copy keeps it, and so does their server.
                  </p>
                  <Deliveries did={did} deliveries={found.deliveries} />
                </>
              )}
            </>
          )
        }
      </Loaded>
    </Card>
  );
}
