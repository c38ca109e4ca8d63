import { authenticate, Jws, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { isReSignedCopy, reSign } from '../../../lib/features/sync/peers/stock/re-signed-edits.ts';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { startDevice } from './device.ts';

let relay, user, stranger;
beforeAll(async () => {
  relay = await startDidRelay();
  user = await startDevice({ relayUrl: relay.url, servers: [] });
  stranger = await startDevice({ relayUrl: relay.url, servers: [] });
});
afterAll(() => Promise.all([user, stranger, relay].map((item) => item.stop())));

async function version(options) {
  const dateCreated = '2030-01-01T00:00:00.000000Z';
  const fields = { data: new Uint8Array([1]), dataFormat: 'text/plain', signer: user.signer };
  const { recordId } = (await RecordsWrite.create({ ...fields, dateCreated, messageTimestamp: dateCreated }))
    .message;
  const times = { dateCreated, messageTimestamp: '2030-01-01T00:00:01.000099Z' };
  return (await RecordsWrite.create({ ...fields, ...times, recordId, ...options })).message;
}
const reSigned = (message) => reSign(message, user.did, user.signer);

it('signs the same version a microsecond later', async () => {
  const original = await version();
  const again = await reSigned(original);
  await authenticate(again.authorization, user.resolver);
  expect(again.descriptor).toEqual({
    ...original.descriptor,
    messageTimestamp: '2030-01-01T00:00:01.000100Z',
  });
  expect(isReSignedCopy(again, original)).toBe(true);
  const edit = await version({
    data: new Uint8Array([2]),
    messageTimestamp: again.descriptor.messageTimestamp,
  });
  expect(isReSignedCopy(edit, original)).toBe(false);
});

it('never reaches the next millisecond, where an edit of that version may be', async () => {
  expect(await reSigned(await version({ messageTimestamp: '2030-01-01T00:00:01.000999Z' }))).toBeUndefined();
});

it('signs nothing that someone else wrote or attested', async () => {
  const foreign = await RecordsWrite.parse(await version({ signer: stranger.signer }));
  expect(await reSigned(foreign.message)).toBeUndefined();
  await foreign.signAsOwner(user.signer);
  expect(await reSigned(foreign.message)).toBeUndefined();
  expect(await reSigned(await version({ attestationSigners: [stranger.signer] }))).toBeUndefined();
});

it('does not vouch for an encryption that was added after the signature', async () => {
  const again = await reSigned({ ...(await version()), encryption: { algorithm: 'A256CTR' } });
  expect(Jws.decodePlainObjectPayload(again.authorization.signature)).not.toHaveProperty('encryptionCid');
});
