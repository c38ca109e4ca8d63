import { expect, it } from 'vitest';
import { ALL, definitionOf, openWallet } from './support.ts';

const protocol = 'https://p.test/a';
const ODD = [
  '',
  '\ud800',
  '2026-99-99T00:00:00.000000Z',
  'did:web:%',
  -1.5,
  true,
  [],
  [null],
  {},
  { gt: {} },
];

/** Copies of `value`, each with one member left out or replaced by something odd. */
function* spoiled(value) {
  for (const [key, member] of Object.entries(value)) {
    const deeper = typeof member === 'object' ? spoiled(member) : [];
    for (const odd of [undefined, ...ODD, ...deeper]) {
      yield Object.assign(structuredClone(value), { [key]: odd });
    }
  }
}

it('never takes a site’s bad input for a fault of its own', { timeout: 60_000 }, async () => {
  const wallet = await openWallet();
  const { web5 } = await wallet.site([{ protocol, permissions: ALL }]);
  const place = { protocol, protocolPath: 'note', schema: 'https://s.test/a', dataFormat: 'text/plain' };
  const { record } = await web5.dwn.records.write({ data: 'a', message: place, encrypt: true });
  const { id: recordId, dateCreated } = record;
  const filter = {
    ...place,
    recordId,
    author: wallet.did,
    tags: { a: 1 },
    dateCreated: { from: dateCreated },
  };
  const pagination = { limit: 1, cursor: { messageCid: recordId, value: dateCreated } };
  const rawMessage = JSON.parse(JSON.stringify(record.rawMessage));
  const unexplained = [];
  const note = (request) => (error) => {
    if (error.message.includes('unexpected error')) unexplained.push(JSON.stringify(request));
  };

  for (const [messageType, valid] of [
    ['RecordsWrite', { messageParams: { ...place, dateCreated, tags: { a: 1 } }, encrypt: true }],
    ['RecordsWrite', { messageParams: { dataFormat: 'text/plain', recipient: wallet.did }, encrypt: true }],
    ['RecordsWrite', { rawMessage, store: false }],
    ['RecordsQuery', { messageParams: { filter, pagination } }],
    ['RecordsRead', { messageParams: { filter } }],
    ['RecordsDelete', { messageParams: { recordId, messageTimestamp: dateCreated }, store: false }],
    ['ProtocolsQuery', { messageParams: { filter: { protocol } } }],
  ]) {
    for (const request of spoiled(valid)) {
      const dataStream = new Blob(['a']);
      await web5.agent.processDwnRequest({ ...request, messageType, dataStream }).catch(note(request));
    }
  }
  const permissionRequests = [{ protocolDefinition: definitionOf(protocol) }, { schema: place.schema }];
  for (const options of spoiled({ permissionRequests })) {
    await web5.connect({ ...options, silent: true }).catch(note(options));
  }
  for (const did of ODD) await web5.did.resolve(did).catch(note(did));

  expect(unexplained).toEqual([]);
  expect(await wallet.problems.list()).toEqual([]);
});
