import { useVirtualizer } from '@tanstack/react-virtual';
import { useRef } from 'react';
import { Link } from 'wouter';
import { messageOf } from '../../lib/base/errors.ts';
import { formatBytes, formatRelative } from '../../lib/base/format.ts';
import type { RecordSummary } from '../../lib/features/records/record-list.ts';
import { DeliveryBadge } from '../sharing/deliveries.tsx';
import { PersonName } from '../sharing/person.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Untrusted } from '../ui/text.tsx';
import { iconOf, nameOf, SyncBadge, withoutScheme } from './labels.tsx';
import { changeView, select, useView } from './view.ts';

const ROW_HEIGHT = 60;
const BLOCK_SIZE = 25;

function Tick({ did, id, name }: { did: string; id: number; name: string }) {
  const { selected } = useView(did);
  if (!selected) return null;
  const toggle = () => select(did, selected.symmetricDifference(new Set([id])));
  return (
    <input
      type="checkbox"
      aria-label={`Select ${name}`}
      className="mx-2 size-6 shrink-0 accent-accent"
      checked={selected.has(id)}
      onChange={toggle}
    />
  );
}

function Row({ did, record, onOpen }: { did: string; record: RecordSummary; onOpen(): void }) {
  const Icon = iconOf(record);
  const place = [record.protocol, record.type]
    .flatMap((part) => (part ? withoutScheme(part) : []))
    .join(' · ');
  return (
    <Link
      href={`/records/${encodeURIComponent(record.recordId)}`}
      onClick={onOpen}
      className="flex h-full min-w-0 flex-1 items-center gap-3 rounded-control px-2 -outline-offset-2 hover:bg-sunken"
    >
      <Icon aria-hidden className="size-5 shrink-0 text-muted" />
      <div className="min-w-0 flex-1">
        <div className="truncate font-medium text-sm">
          <Untrusted text={nameOf(record)} />
        </div>
        <div className="truncate text-muted text-xs">
          {record.writtenBy && (
            <>
              By <PersonName did={did} person={record.writtenBy} /> ·{' '}
            </>
          )}
          {formatRelative(record.changedAt)} · {formatBytes(record.size)}
          {!record.isWalletsOwn && (
            <>
              {' '}
              · <Untrusted text={place} />
            </>
          )}
        </div>
      </div>
      {record.delivery && <DeliveryBadge state={record.delivery} />}
      <SyncBadge state={record.syncState} />
    </Link>
  );
}

interface BlockProps {
  did: string;
  ids: number[];
  block: number;
  /** The places in `ids` that are in view. */
  visible: number[];
  onOpen(): void;
}

/** Rows are loaded a block at a time, so that scrolling by a few asks for nothing. */
function Block({ did, ids, block, visible, onOpen }: BlockProps) {
  const start = block * BLOCK_SIZE;
  const { data, error } = useWalletQuery(
    'record.summaries',
    { did, ids: ids.slice(start, start + BLOCK_SIZE) },
    { keepPrevious: true },
  );
  return visible.map((index) => {
    const record = data?.[index - start];
    return (
      <li
        key={index}
        aria-posinset={index + 1}
        aria-setsize={ids.length}
        className="absolute inset-x-0 flex items-center border-line border-t"
        style={{ top: index * ROW_HEIGHT, height: ROW_HEIGHT }}
      >
        {record && <Tick did={did} id={ids[index] as number} name={nameOf(record)} />}
        {record ? (
          <Row did={did} record={record} onOpen={onOpen} />
        ) : (
          <p className="truncate px-2 py-5 text-muted text-sm">{error ? messageOf(error) : 'Loading…'}</p>
        )}
      </li>
    );
  });
}

export function RecordRows({ did, ids }: { did: string; ids: number[] }) {
  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualizer({
    count: ids.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    initialOffset: useView(did).scrollOffset,
    overscan: 8,
  });
  const blocks = Map.groupBy(virtualizer.getVirtualIndexes(), (index) => Math.floor(index / BLOCK_SIZE));
  const onOpen = () => changeView(did, { scrollOffset: scroller.current?.scrollTop ?? 0 });
  return (
    <div ref={scroller} className="-mx-2 max-h-[max(18rem,calc(100vh-20rem))] overflow-y-auto">
      <ul aria-label="Records" className="relative" style={{ height: ids.length * ROW_HEIGHT }}>
        {[...blocks].map(([block, visible]) => (
          <Block key={block} {...{ did, ids, block, visible, onOpen }} />
        ))}
      </ul>
    </div>
  );
}
