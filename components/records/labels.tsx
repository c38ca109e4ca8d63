import { Braces, File, FileText, Image, LockKeyhole, type LucideIcon } from 'lucide-react';
import type { RecordSummary } from '../../lib/features/records/record-list.ts';
import type { RecordSyncState } from '../../lib/features/sync/types.ts';
import { Badge, type Tone } from '../ui/feedback.tsx';

const KINDS: Record<RecordSummary['kind'], { name: string; icon: LucideIcon }> = {
  json: { name: 'Data', icon: Braces },
  text: { name: 'Text', icon: FileText },
  image: { name: 'Image', icon: Image },
  file: { name: 'File', icon: File },
};

export const SYNC_STATES: Record<RecordSyncState, { label: string; tone: Tone; problem?: string }> = {
  backedUp: { label: 'Backed up', tone: 'success' },
  unchecked: { label: 'Not checked yet', tone: 'neutral' },
  waiting: { label: 'Waiting', tone: 'info' },
  noServer: { label: 'On this device only', tone: 'neutral' },
  refused: { label: 'Refused', tone: 'danger', problem: 'A backup server refused this record.' },
  unreadable: {
    label: 'Not backed up',
    tone: 'warning',
    problem: 'A backup server holds this record, but cannot hand it back.',
  },
};

export const iconOf = ({ kind, isWalletsOwn }: RecordSummary): LucideIcon =>
  isWalletsOwn ? LockKeyhole : KINDS[kind].icon;

export const nameOf = ({ title, kind, isWalletsOwn }: RecordSummary): string =>
  isWalletsOwn ? 'Wallet data' : title || KINDS[kind].name;

export const withoutScheme = (uri: string): string => uri.replace(/^https:\/\//, '');

export function SyncBadge({ state }: { state: RecordSyncState }) {
  return <Badge tone={SYNC_STATES[state].tone}>{SYNC_STATES[state].label}</Badge>;
}
