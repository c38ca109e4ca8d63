import { openData } from '../../../base/crypto/sealed-blob.ts';
import { WalletError } from '../../../base/errors.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import { labelOf, timeOf } from '../../../protocols/dwn/messages.ts';
import { kindOf, titleOf } from '../../records/content.ts';
import { fileNameOf } from '../../records/file-names.ts';
import { createRecordReader, type StoredWrite } from '../../records/reader.ts';
import type { SyncContext } from '../context.ts';
import type { ConflictKind, ConflictRow } from '../tables.ts';
import { conflictsOfKind } from './conflicts.ts';
import { bringBack, currentVersion } from './restore.ts';
import { createSettled } from './settled.ts';

const PAGE = 20;
const PREVIEW_BYTES = 4000;

export interface Conflict {
  did: string;
  cid: string;
  kind: ConflictKind;
  recordId: string;
  label: string;
  title?: string;
  protocol?: string;
  dataFormat: string;
  fileName: string;
  size: number;
  isPublished: boolean;
  editedAt: string;
  lostTo: 'edit' | 'delete';
  /** The beginning of each version, where it is text. */
  lostText?: string;
  currentText?: string;
}

export interface ConflictPage {
  /** The latest first. */
  entries: Conflict[];
  /** Counted from 0. The last one, when a later one was asked for. */
  page: number;
  pages: number;
  total: number;
}

/** The versions that are kept under Conflicts, and the way to bring one back. */
export function createConflictList(context: SyncContext) {
  const { db, encryption, changed } = context;
  const exclusively = createKeyedLock();
  const settled = createSettled(context);
  const reader = createRecordReader(encryption);

  async function textOf(did: string, version: StoredWrite): Promise<string | undefined> {
    const text = await reader.text(did, version, PREVIEW_BYTES);
    const isCut = version.message.descriptor.dataSize > PREVIEW_BYTES;
    return text && isCut ? `${text.replace(/\ufffd$/, '')}…` : text;
  }

  async function describe(row: ConflictRow): Promise<Conflict> {
    const { did, cid, kind, message } = row;
    const { protocol, dataFormat, dataSize, published } = message.descriptor;
    const current = await currentVersion(context, row, PREVIEW_BYTES);
    const lostText = await textOf(did, { ...row, data: await openData(row.data, PREVIEW_BYTES) });
    return {
      ...{ did, cid, kind, protocol, dataFormat, lostText },
      recordId: message.recordId,
      label: labelOf(message),
      title: lostText && titleOf(lostText, kindOf(dataFormat)),
      fileName: fileNameOf(message.recordId, dataFormat, message.descriptor.tags),
      size: dataSize,
      isPublished: Boolean(published),
      editedAt: timeOf(message),
      lostTo: current ? 'edit' : 'delete',
      currentText: current && (await textOf(did, current)),
    };
  }

  async function discard(did: string, cid: string): Promise<void> {
    if (await db.syncConflicts.get([did, cid])) await settled.note(did, cid);
    await db.syncConflicts.delete([did, cid]);
    changed();
  }

  async function count(kind: ConflictKind = 'lost'): Promise<number> {
    if ((await conflictsOfKind(context, kind).count()) === 0) return 0;
    await settled.dropCopies();
    return conflictsOfKind(context, kind).count();
  }

  return {
    count,
    discard,
    async read(did: string, cid: string): Promise<StoredWrite | undefined> {
      const row = await db.syncConflicts.get([did, cid]);
      return row && { ...row, data: await openData(row.data) };
    },

    async list(kind: ConflictKind = 'lost', wanted = 0): Promise<ConflictPage> {
      const total = await count(kind);
      const pages = Math.ceil(total / PAGE);
      const page = Math.max(0, Math.min(wanted, pages - 1));
      const latest = conflictsOfKind(context, kind).reverse();
      const rows = await latest
        .offset(page * PAGE)
        .limit(PAGE)
        .toArray();
      return { entries: await Promise.all(rows.map(describe)), page, pages, total };
    },

    restore: (did: string, cid: string): Promise<void> =>
      exclusively(cid, async () => {
        await settled.dropCopies();
        const row = await db.syncConflicts.get([did, cid]);
        if (!row)
          throw new WalletError('invalidRequest', 'This version was already brought back or discarded.');
        await bringBack(context, row);
        await discard(did, cid);
      }),

    /** Those kept since `before`, when the user was asked, stay. */
    async discardReplaced(before: number): Promise<void> {
      await conflictsOfKind(context, 'replaced', before).delete();
      changed();
    },
  };
}
