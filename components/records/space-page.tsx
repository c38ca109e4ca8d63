import { useEffect } from 'react';
import { Link } from 'wouter';
import { formatBytes, formatCount } from '../../lib/base/format.ts';
import { abbreviate } from '../../lib/base/text.ts';
import type { Identity } from '../../lib/features/identities/types.ts';
import type { Source } from '../../lib/features/records/sources.ts';
import type { Amount, Space } from '../../lib/features/records/space.ts';
import { Loaded } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { withoutScheme } from './labels.tsx';
import { changeView } from './view.ts';

const CELL = 'px-2 py-2 text-right align-top';
const LINK = 'rounded text-accent underline';

function nameOf(source: Source): string {
  if (source.kind === 'protocol') return abbreviate(withoutScheme(source.protocol), 70);
  return source.kind === 'wallet' ? 'The wallet’s own' : 'Outside any protocol';
}

const sumOf = (amounts: Amount[]): Amount => ({
  records: amounts.reduce((sum, { records }) => sum + records, 0),
  bytes: amounts.reduce((sum, { bytes }) => sum + bytes, 0),
});

function Cells({ amounts }: { amounts: Amount[] }) {
  return [...amounts.entries()].map(([place, { records, bytes }]) => (
    <td key={place} className={`${CELL} whitespace-nowrap`}>
      {formatBytes(bytes)}{' '}
      <span className="block font-normal text-muted text-xs">{formatCount(records, 'record')}</span>
    </td>
  ));
}

function SpaceTable({ did, space: { servers, groups } }: { did: string; space: Space }) {
  const rows = groups.map(({ source, here, sent }) => ({ source, amounts: [here, ...sent] }));
  const columns = ['On this device', ...servers.map((server) => `Sent to ${new URL(server).host}`)];
  return (
    <table className="w-full text-sm">
      <thead className="text-muted">
        <tr>
          <th scope="col" className="py-2 text-left font-normal">
            Records
          </th>
          {columns.map((name) => (
            <th key={name} scope="col" className={`${CELL} font-normal`}>
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ source, amounts }) => (
          <tr key={JSON.stringify(source)} className="border-line border-t">
            <th scope="row" className="py-2 text-left align-top font-normal">
              <Link
                href="/records"
                className={LINK}
                onClick={() => changeView(did, { source, sort: 'largest', search: '', audience: undefined })}
              >
                <Untrusted text={nameOf(source)} />
              </Link>
            </th>
            <Cells amounts={amounts} />
          </tr>
        ))}
        <tr className="border-line border-t font-medium">
          <th scope="row" className="py-2 text-left align-top font-medium">
            In all
          </th>
          <Cells amounts={columns.map((_, at) => sumOf(rows.flatMap(({ amounts }) => amounts[at] ?? [])))} />
        </tr>
      </tbody>
    </table>
  );
}

export function SpacePage({ identity: { did, name } }: { identity: Identity }) {
  const query = useWalletQuery('recordList.space', { did });
  const isAllSent = useWalletQuery('sync.unsent').data === 0;
  const { refetch } = query;
  // Counting reads every record, so it follows the end of an upload, and not each step.
  useEffect(() => void (isAllSent && refetch({ cancelRefetch: false })), [isAllSent, refetch]);
  return (
    <Page
      title="Space"
      description={
        <>
          What the records of <Untrusted text={name} /> take. Choose a row to see its largest first, and to
          delete some.
        </>
      }
      back={{ href: '/records', label: 'Records' }}
    >
      <Loaded query={query}>
        {(space) => (
          <Card>
            <SpaceTable did={did} space={space} />
            {space.keptVersions.records > 0 && (
              <p className="text-sm">
                <Link href="/conflicts" className={LINK}>
                  Conflicts and replaced versions
                </Link>{' '}
                take another {formatBytes(space.keptVersions.bytes)}, on this device only.
              </p>
            )}
            <p className="text-muted text-sm">
              These are the sizes of the data. Each record’s signed message adds one or two kilobytes, and a
              server may also hold changes that this device has not fetched yet.
            </p>
          </Card>
        )}
      </Loaded>
    </Page>
  );
}
