import { Link } from 'wouter';
import { formatBytes, formatDateTime } from '../../lib/base/format.ts';
import type { RecordDetails } from '../../lib/features/records/record-details.ts';
import { Person } from '../sharing/person.tsx';
import { Card, Details, Facts } from '../ui/layout.tsx';
import { CodeBlock, Identifier, Untrusted } from '../ui/text.tsx';
import { nameOf, SyncBadge } from './labels.tsx';
import { showOnly } from './view.ts';

const LINK = 'font-medium text-accent underline';

const text = (value?: string) => value !== undefined && <Untrusted text={value} />;

export function RecordFacts({ did, record }: { did: string; record: RecordDetails }) {
  const { message, author, authorName, parent } = record;
  const { protocol, protocolPath, schema, dataFormat, dateCreated, recipient, tags } = message.descriptor;
  const tagList =
    tags && Object.entries(tags).map(([name, value]) => `${name}: ${[value].flat().join(', ')}`);
  return (
    <Card title="About this record">
      <Facts
        items={[
          [
            'Author',
            authorName === undefined ? <Person did={did} person={author} /> : text(`You (${authorName})`),
          ],
          ['Recipient', recipient && <Person did={did} person={recipient} />],
          [
            'Part of',
            parent && (
              <Link href={`/records/${encodeURIComponent(parent.recordId)}`} className={LINK}>
                {text(nameOf(parent))}
              </Link>
            ),
          ],
          [
            'Holds',
            record.hasChildren && (
              <Link
                href="/records"
                className={LINK}
                onClick={() => showOnly(did, { kind: 'inside', parentId: record.recordId })}
              >
                The records inside it
              </Link>
            ),
          ],
          ['Created', formatDateTime(dateCreated)],
          ['Changed', record.changedAt !== dateCreated && formatDateTime(record.changedAt)],
          ['Backup', <SyncBadge key="backup" state={record.syncState} />],
          ['Size', formatBytes(record.size)],
          ['Protocol', text(protocol)],
          ['Type', text(protocolPath ?? schema)],
          ['Format', text(dataFormat)],
          ['Tags', text(tagList?.join('; '))],
        ]}
      />
      <Details>
        <Facts
          items={[['Record id', <Identifier key="id" value={record.recordId} label="the record id" />]]}
        />
        <CodeBlock value={message} />
      </Details>
    </Card>
  );
}
