// Finds the identity and the records that `@web5/api` left in this site's storage. Its password guards only
// the agent's own DID: the user's keys are plain records in the agent's DWN.
import { decode as decodeCbor } from '@ipld/dag-cbor';
import { decode as decodeNode } from '@ipld/dag-pb';
import type { DwnMessage, ProtocolDefinition } from '../../../lib/provider/types.ts';
import { DATA, MESSAGES, readEntries } from './level.ts';

export interface StrandedRecord {
  /** Its first write, where it has changed since. */
  first?: DwnMessage;
  newest: DwnMessage;
}

export interface Stranded {
  did: string;
  /** The PortableDid, with its private keys. */
  identityFile: Blob;
  protocols: ProtocolDefinition[];
  /** Those of the records outside any protocol. They lack the site tag, so the site needs grants for them. */
  schemas: string[];
  /** Parents and roles come before the records that depend on them. */
  records: StrandedRecord[];
}

type Jwk = { x?: string };
type PortableDid = { uri: string; document: { verificationMethod?: { publicKeyJwk?: Jwk }[] } };

const AGENT_STORE = /^https?:\/\/identity\.foundation\/(protocols|schemas)\/web5\//;
const PERMISSIONS = 'https://tbd.website/dwn/permissions';
const RAW_CID_PREFIX = 'bafk';

const isTheApps = (uri = ''): boolean => !AGENT_STORE.test(uri) && uri !== PERMISSIONS;

const bytesOf = (base64Url: string): Uint8Array<ArrayBuffer> =>
  Uint8Array.from(atob(base64Url.replaceAll('-', '+').replaceAll('_', '/')), (char) => char.charCodeAt(0));
const jsonOf = (base64Url: string) => JSON.parse(new TextDecoder().decode(bytesOf(base64Url)));

const compare = (a = '', b = ''): number => Number(a > b) - Number(a < b);

/** Each tenant's messages, oldest first. */
async function readMessages(): Promise<Map<string, DwnMessage[]>> {
  const tenants = new Map<string, DwnMessage[]>();
  for (const [key, bytes] of await readEntries(MESSAGES)) {
    const [, tenant = ''] = key.split('!');
    const messages = tenants.get(tenant) ?? [];
    messages.push(decodeCbor(bytes));
    tenants.set(tenant, messages);
  }
  for (const messages of tenants.values()) {
    messages.sort((a, b) => compare(a.descriptor.messageTimestamp, b.descriptor.messageTimestamp));
  }
  return tenants;
}

/** Deleted records are left out. */
function recordsIn(messages: DwnMessage[]): StrandedRecord[] {
  const records = new Map<string | undefined, StrandedRecord>();
  for (const message of messages) {
    const { method, recordId = message.recordId } = message.descriptor as {
      method: string;
      recordId?: string;
    };
    const known = records.get(recordId);
    if (method === 'Write') records.set(recordId, { first: known?.first ?? known?.newest, newest: message });
    if (method === 'Delete') records.delete(recordId);
  }
  return [...records.values()];
}

export function authorOf({ authorization }: DwnMessage): string {
  const { signature } = authorization?.authorDelegatedGrant?.authorization ?? authorization ?? {};
  return jsonOf(signature?.signatures[0]?.protected ?? '').kid.split('#')[0];
}

/** The identity that `Web5.connect()` used, unless that was a delegate of some wallet's. */
export async function findStranded(): Promise<Stranded | undefined> {
  const tenants = await readMessages();
  const everyRecord = [...tenants.values()].flatMap(recordsIn);
  const stored = <Value>(kind: string): Value[] =>
    everyRecord.flatMap(({ newest: { descriptor, encodedData } }) =>
      encodedData && descriptor.schema === `https://identity.foundation/schemas/web5/${kind}`
        ? [jsonOf(encodedData)]
        : [],
    );

  const identities = stored<{ uri: string; connectedDid?: string }>('identity-metadata');
  if (identities.some(({ connectedDid }) => connectedDid)) return undefined;
  const portable = stored<PortableDid>('portable-did').find(({ uri }) => uri === identities[0]?.uri);
  if (!portable) return undefined;
  const { uri: did, document } = portable;
  const privateKeys = stored<Jwk>('private-jwk').filter(({ x }) =>
    document.verificationMethod?.some(({ publicKeyJwk }) => publicKeyJwk?.x === x),
  );

  const messages = tenants.get(did) ?? [];
  const definitions = messages.flatMap(({ descriptor }) => descriptor.definition ?? []);
  const newestDefinitions = new Map(definitions.map((definition) => [definition.protocol, definition]));
  const records = recordsIn(messages).filter(
    ({ newest: { descriptor } }) => isTheApps(descriptor.protocol) && isTheApps(descriptor.schema),
  );
  const schemas = records.flatMap(({ newest }) =>
    newest.descriptor.protocol ? [] : (newest.descriptor.schema ?? []),
  );
  return {
    did,
    identityFile: new Blob([JSON.stringify({ ...portable, privateKeys })]),
    protocols: [...newestDefinitions.values()].filter(({ protocol }) => isTheApps(protocol)),
    schemas: [...new Set(schemas)],
    records,
  };
}

/** Small data is in the message. The rest is a UnixFS tree of blocks, whose leaves are the bytes. */
export async function readData(did: string, write: DwnMessage): Promise<Blob> {
  if (write.encodedData !== undefined) return new Blob([bytesOf(write.encodedData)]);
  const { dataCid = '' } = write.descriptor;
  const blocks = await readEntries(DATA, `!data!!${did}!!${write.recordId}!!${dataCid}!`);
  function leavesOf(cid: string): Uint8Array<ArrayBuffer>[] {
    const block = blocks.get(cid);
    if (!block) throw new Error('Its data is missing from this site’s storage.');
    if (cid.startsWith(RAW_CID_PREFIX)) return [block];
    return decodeNode(block).Links.flatMap(({ Hash }) => leavesOf(Hash.toString()));
  }
  return new Blob(leavesOf(dataCid));
}
