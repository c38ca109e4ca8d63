import type { Web5Provider, Web5Record } from '../../lib/provider/types.ts';
import { connectOptions, noteFilter, noteMessage, notesProtocol } from './notes-protocol.ts';
import { issueSampleCredential } from './sample-credential.ts';

/** A method, the argument to start from, and how to call it with whatever the developer makes of that. */
export type Example = [name: string, input: unknown, run: (input: never) => Promise<unknown>];

export interface Playground {
  did?: string;
  record?: Web5Record;
  log(title: string, value: unknown): void;
}

const note = { data: { text: 'Hello from the playground' }, message: noteMessage };
const notes = { message: { filter: noteFilter } };
const agentQuery = {
  author: '$did',
  target: '$did',
  messageType: 'RecordsQuery',
  messageParams: notes.message,
};
const presentationDefinition = {
  id: 'membership',
  input_descriptors: [
    {
      id: 'card',
      constraints: { fields: [{ path: ['$.vc.type[*]'], filter: { type: 'string', const: 'LibraryCard' } }] },
    },
  ],
};

export function examples(web5: Web5Provider, playground: Playground): Example[] {
  const { records, protocols } = web5.dwn;

  function record(): Web5Record {
    if (!playground.record) throw new Error('Write or read a record first.');
    return playground.record;
  }

  const subscriptionHandler = (changed: Web5Record): void => playground.log('subscription', changed);

  return [
    ['connect', connectOptions, (input) => web5.connect(input)],
    ['permissions.list', null, () => web5.permissions.list()],
    [
      'dwn.protocols.configure',
      { message: { definition: notesProtocol } },
      (input) => protocols.configure(input),
    ],
    ['dwn.protocols.query', { message: {} }, (input) => protocols.query(input)],
    [
      'dwn.records.subscribe',
      notes,
      (input: typeof notes) => records.subscribe({ ...input, subscriptionHandler }),
    ],
    ['dwn.records.create', { ...note, encrypt: true }, (input) => records.create(input)],
    ['dwn.records.query', notes, (input) => records.query(input)],
    ['dwn.records.read', { message: { filter: { recordId: '$recordId' } } }, (input) => records.read(input)],
    ['record.data.text', null, () => record().data.text()],
    ['record.data.json', null, () => record().data.json()],
    ['record.data.bytes', null, () => record().data.bytes()],
    ['record.data.blob', null, () => record().data.blob()],
    ['record.data.stream', null, async () => new Response(await record().data.stream()).blob()],
    ['record.update', { data: { text: 'Changed in the playground' } }, (input) => record().update(input)],
    ['record.toJSON', null, async () => record().toJSON()],
    ['record.delete', {}, (input) => record().delete(input)],
    ['dwn.records.write', { ...note, store: false }, (input) => records.write(input)],
    ['record.import', false, (store) => record().import(store)],
    ['record.store', null, () => record().store()],
    ['record.send', '$did', (input) => record().send(input)],
    ['dwn.records.delete', { message: { recordId: '$recordId' } }, (input) => records.delete(input)],
    ['agent.processDwnRequest', agentQuery, (input) => web5.agent.processDwnRequest(input)],
    ['agent.sendDwnRequest', agentQuery, (input) => web5.agent.sendDwnRequest(input)],
    [
      'agent.processDidRequest',
      { messageType: 'Resolve', messageParams: { didUri: '$did' } },
      (input) => web5.agent.processDidRequest(input),
    ],
    ['did.resolve', '$did', (input) => web5.did.resolve(input)],
    ['did.sign', { challenge: 'a value from your server' }, (input) => web5.did.sign(input)],
    [
      'vc.store',
      { library: 'Playground Library' },
      async (claims) =>
        web5.vc.store(await issueSampleCredential(playground.did ?? '', 'LibraryCard', claims)),
    ],
    ['vc.present', { presentationDefinition, challenge: 'another value' }, (input) => web5.vc.present(input)],
    [
      'tbdex.pay',
      {
        payinCurrency: 'USD',
        payoutCurrency: 'KES',
        amount: '10',
        payout: { kind: 'MOMO_MPESA', paymentDetails: { phoneNumber: '254712345678' } },
      },
      (input) => web5.tbdex.pay(input),
    ],
    ['did.create', 'dht', (input) => web5.did.create(input)],
    ['disconnect', null, () => web5.disconnect()],
  ];
}
