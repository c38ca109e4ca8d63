// Decides which of a tenant's old messages are kept. The published server changes a record in several steps,
// with no transaction and no lock, so a stop or a race leaves states that the engine cannot work with.
//
// Messages are not judged again: a role, a grant or a key that allowed one may be gone by now.
// What cannot be mended is left out, so that a wallet which holds it can send it again. The engine would
// answer 409 to that if half of the record were kept.
import { RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { isDelete, isWrite, recordIdOf, timeOf } from '../../lib/protocols/dwn/messages.ts';
import { cidOf, dataCidOf } from '../../lib/protocols/dwn/sdk/content-ids.ts';
import type { OldRow } from './released-store.ts';

/** What is held in memory for each message of a tenant. */
export interface Version {
  key: string;
  cid: string;
  kind: 'first' | 'edit' | 'delete' | 'prune' | 'protocol';
  /** The record's id, or the protocol's URI. */
  subject: string;
  time: string;
  /** The ids of the records that it lies inside. */
  ancestors: string[];
  dataCid?: string;
  dataSize?: number;
  /** Its row holds its data, undamaged. */
  hasInlineData: boolean;
  wasCurrent?: boolean;
}

export interface Kept {
  version: Version;
  /** The write that readers get, with its data. */
  isCurrent: boolean;
  /** For a delete: the record's first write. */
  first?: Version;
}

export interface Finding {
  subject: string;
  outcome: 'mended' | 'older version kept' | 'left out';
  problem: string;
}

interface Verdict {
  kept: Kept[];
  finding?: Omit<Finding, 'subject'>;
}

type HasData = (version: Version) => Promise<boolean>;

export async function versionOf({
  key,
  message,
  encodedData,
  wasCurrent,
}: OldRow): Promise<Version | undefined> {
  if (!message) return undefined;
  const common = { key, cid: cidOf(message), time: timeOf(message), hasInlineData: false };
  const subject = recordIdOf(message) as string;
  if (isWrite(message)) {
    // Parsing throws unless the descriptor is the one that was signed.
    const kind = (await (await RecordsWrite.parse(message)).isInitialWrite()) ? 'first' : 'edit';
    const ancestors = message.contextId?.split('/').slice(0, -1) ?? [];
    const { dataCid, dataSize } = message.descriptor;
    const hasInlineData =
      encodedData !== undefined && (await dataCidOf(Buffer.from(encodedData, 'base64url'))) === dataCid;
    return { ...common, kind, subject, ancestors, wasCurrent, dataCid, dataSize, hasInlineData };
  }
  if (isDelete(message)) {
    return { ...common, kind: message.descriptor.prune ? 'prune' : 'delete', subject, ancestors: [] };
  }
  const { definition } = message.descriptor as { definition?: { protocol: string } };
  return definition && { ...common, kind: 'protocol', subject: definition.protocol, ancestors: [] };
}

const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** The engine's order: by time, and then by CID. */
const oldestFirst = (a: Version, b: Version): number =>
  compareText(a.time, b.time) || compareText(a.cid, b.cid);

const mended = (problem: string): Verdict['finding'] => ({ outcome: 'mended', problem });
const leftOut = (problem: string): Verdict => ({ kept: [], finding: { outcome: 'left out', problem } });

async function judgeWrites(first: Version, edits: Version[], hasData: HasData): Promise<Verdict> {
  const writes = [...edits.toReversed(), first];
  let current: Version | undefined;
  for (const write of writes) {
    // A first write that came without data never gets any, whatever an upload that broke off has left.
    const neverHadData = write === first && edits.length === 0 && first.wasCurrent === false;
    if (!current && !neverHadData && (await hasData(write))) current = write;
  }
  const kept = [...new Set([first, current ?? first])].map((version) => ({
    version,
    isCurrent: version === current,
  }));

  if (!current && edits.length === 0 && !first.wasCurrent) return { kept };
  if (!current) return leftOut('Its data is missing or damaged.');
  if (current !== writes[0]) {
    return {
      kept,
      finding: {
        outcome: 'older version kept',
        problem: 'The data of its newest edit is missing or damaged.',
      },
    };
  }
  if (edits.length > 1 || (current !== first && first.wasCurrent)) {
    return { kept, finding: mended('It had several versions at once.') };
  }
  return { kept, finding: current.wasCurrent ? undefined : mended('Queries did not find it.') };
}

/** `versions` are those of one record or protocol, oldest first. */
async function judge(versions: Version[], hasData: HasData): Promise<Verdict> {
  const ofKind = (kind: Version['kind']): Version[] => versions.filter((version) => version.kind === kind);
  const definition = ofKind('protocol').at(-1);
  if (definition) {
    const finding = versions.length > 1 ? mended('It had several definitions at once.') : undefined;
    return { kept: [{ version: definition, isCurrent: false }], finding };
  }

  const [first] = ofKind('first');
  if (!first) return leftOut('Its first write is missing.');
  // A delete wins over any edit, as it does in the wallet.
  const deletion = ofKind('prune').at(-1) ?? ofKind('delete').at(-1);
  if (!deletion) return judgeWrites(first, ofKind('edit'), hasData);
  return {
    kept: [
      { version: first, isCurrent: false },
      { version: deletion, isCurrent: false, first },
    ],
    finding:
      versions.length > 2 || first.wasCurrent ? mended('It was still there beside its delete.') : undefined,
  };
}

/** The messages to keep, in the order of the old log, and what was wrong. The same input gives the same plan. */
export async function planTenant(
  versions: Version[],
  log: string[],
  hasData: HasData,
): Promise<{ kept: Kept[]; findings: Finding[] }> {
  const subjects = new Map<string, Map<string, Version>>();
  for (const version of versions.toSorted(oldestFirst)) {
    const byCid = subjects.get(version.subject) ?? new Map<string, Version>();
    // Two copies of one message that arrived together were both stored.
    if (!byCid.get(version.cid)?.hasInlineData) byCid.set(version.cid, version);
    subjects.set(version.subject, byCid);
  }
  const pruned = new Set(versions.filter(({ kind }) => kind === 'prune').map(({ subject }) => subject));
  const places = new Map(log.map((cid, place) => [cid, place]));

  const plan: { kept: Kept[]; findings: Finding[] } = { kept: [], findings: [] };
  for (const [subject, byCid] of subjects) {
    const own = [...byCid.values()];
    const { kept, finding } = own.some(({ ancestors }) => ancestors.some((id) => pruned.has(id)))
      ? { kept: [], finding: mended('It was still there after its parent was pruned.') }
      : await judge(own, hasData);
    const isLogged = kept.every(({ version }) => places.has(version.cid));
    const found = finding ?? (isLogged ? undefined : mended('The log lacked it, so it did not sync.'));
    if (found) plan.findings.push({ subject, ...found });
    plan.kept.push(...kept);
  }
  const placeOf = ({ version }: Kept): number => places.get(version.cid) ?? log.length;
  plan.kept.sort((a, b) => placeOf(a) - placeOf(b) || oldestFirst(a.version, b.version));
  return plan;
}
