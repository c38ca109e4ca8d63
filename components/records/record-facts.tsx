import { formatBytes, formatDateTime } from '../../lib/base/format.ts';
import type { RecordDetails } from '../../lib/features/records/record-details.ts';
import { Card, Details, Facts } from '../ui/layout.tsx';
import { CodeBlock, Identifier, Untrusted } from '../ui/text.tsx';
import { SyncBadge } from './labels.tsx';

const text = (value?: string) => value !== undefined && <Untrusted text={value} />;

export function RecordFacts({ record }: { record: RecordDetails }) {
  const { message, author, authorName } = record;
  const { protocol, protocolPath, schema, dataFormat, dateCreated, published, recipient, tags } =
    message.descriptor;
  const tagList =
    tags && Object.entries(tags).map(([name, value]) => `${name}: ${[value].flat().join(', ')}`);
  return (
    <Card title="About this record">
      <Facts
        items={[
          [
            'Author',
            authorName === undefined ? (
              <Identifier value={author} label="the author’s DID" />
            ) : (
              text(`You (${authorName})`)
            ),
          ],
          ['Recipient', recipient && <Identifier value={recipient} label="the recipient’s DID" />],
          ['Created', formatDateTime(dateCreated)],
          ['Changed', record.changedAt !== dateCreated && formatDateTime(record.changedAt)],
          ['Backup', <SyncBadge key="backup" state={record.syncState} />],
          ['Published', published ? 'Yes: anyone can fetch it from your backup servers' : 'No'],
          ['Encrypted', message.encryption ? 'Yes' : 'No'],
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
