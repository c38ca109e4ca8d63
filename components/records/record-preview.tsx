import { useEffect, useState } from 'react';
import type { RecordDetails } from '../../lib/features/records/record-details.ts';
import { ErrorNotice, Notice, Spinner } from '../ui/feedback.tsx';
import { useWallet } from '../ui/hooks/wallet.tsx';
import { CodeBlock } from '../ui/text.tsx';
import { fetchRecordData } from './record-data.ts';

const MAX_IMAGE_SIZE = 20_000_000;

interface PreviewProps {
  did: string;
  record: RecordDetails;
}

function ImagePreview({ did, record: { cid, mediaType } }: PreviewProps) {
  const wallet = useWallet();
  const [address, setAddress] = useState<string>();
  const [error, setError] = useState<unknown>();
  useEffect(() => {
    // The type is one of a few kinds of plain picture, so the address shows nothing else even in a tab of its own.
    const loading = fetchRecordData(wallet, { did, cid }).then((parts) =>
      URL.createObjectURL(new Blob(parts, { type: mediaType })),
    );
    loading.then(setAddress, setError);
    return () => void loading.then(URL.revokeObjectURL, () => {});
  }, [wallet, did, cid, mediaType]);

  if (error) return <ErrorNotice error={error} />;
  if (!address) return <Spinner />;
  return (
    <img
      src={address}
      alt="What this record holds"
      className="max-h-96 max-w-full self-start rounded-control bg-sunken object-contain"
      onError={() => setError('This record says that it is an image, but it is not one that can be shown.')}
    />
  );
}

/** HTML and SVG are shown as their source. Nothing in a record ever runs. */
export function RecordPreview({ did, record }: PreviewProps) {
  const { preview, unreadableBecause, kind, size, cid } = record;
  if (unreadableBecause) return <Notice tone="neutral">{unreadableBecause}</Notice>;
  if (size === 0) return <p className="text-muted text-sm">This record is empty.</p>;
  if (kind === 'image' && size <= MAX_IMAGE_SIZE) return <ImagePreview key={cid} did={did} record={record} />;
  if (!preview)
    return <p className="text-muted text-sm">There is no preview of this record. Download it to open it.</p>;
  return (
    <>
      <CodeBlock value={preview.text} />
      {preview.isCut && (
        <p className="text-muted text-sm">This is only the start. Download the record to see all of it.</p>
      )}
    </>
  );
}
