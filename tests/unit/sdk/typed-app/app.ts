// Never run: it uses the types of `@web5/api` the way TypeScript apps do, with no cast.
import {
  type ConnectOptions,
  type ConnectPermissionRequest,
  type DidResolveResponse,
  type DwnApi,
  type ProtocolsQueryRequest,
  type Record,
  type RecordDeleteParams,
  type RecordsSubscribeResponse,
  type RecordsSubscriptionHandler,
  Web5,
  type Web5ConnectResult,
} from '@web5/api';

declare global {
  interface Window {
    web5: Web5ConnectResult;
  }
}

const protocol = 'https://recipes.test/protocol';
const definition = { protocol, published: true, types: { recipe: {} }, structure: { recipe: {} } };
const request: ConnectPermissionRequest = { protocolDefinition: definition };

export async function start(options: ConnectOptions): Promise<string> {
  const walletConnectOptions = { ...options, permissionRequests: [request] };
  window.web5 = await Web5.connect({ walletConnectOptions, sync: '15s', techPreview: { dwnEndpoints: [] } });
  const { web5, did } = window.web5;
  const installed: ProtocolsQueryRequest = { message: { filter: { protocol } } };
  if ((await web5.dwn.protocols.query(installed)).protocols.length === 0) {
    await (await web5.dwn.protocols.configure({ message: { definition } })).protocol?.send(did);
  }
  const made = await web5.did.create({ method: 'jwk', store: false });
  const resolved: DidResolveResponse = await web5.did.resolve(made.did?.uri ?? did);
  return resolved.didDocument ? did : '';
}

async function describe(record: Record): Promise<string[]> {
  const { title } = await record.data.json();
  return [title, record.contextId, record.recipient, record.dataFormat, String(record.tags.vegan)];
}

export async function list({ records }: DwnApi): Promise<string[][]> {
  const found = await records.query({ protocol, message: { filter: { protocol } } });
  return Promise.all((found.records ?? []).map(describe));
}

export async function replace({ records }: DwnApi, author: string, recordId: string): Promise<void> {
  const { record } = await records.read({ protocol, message: { filter: { recordId } } });
  const copy = await records.createFrom({ author, record, data: await describe(record) });
  await copy.record?.update({ tags: { vegan: true } });
  const everything: RecordDeleteParams = { prune: true };
  await record.delete(everything);
  await records.delete({ protocol, message: { recordId } });
}

export function follow({ records }: DwnApi): Promise<RecordsSubscribeResponse> {
  const subscriptionHandler: RecordsSubscriptionHandler = (record) => void describe(record);
  return records.subscribe({ protocol, message: { filter: { protocol } }, subscriptionHandler });
}
