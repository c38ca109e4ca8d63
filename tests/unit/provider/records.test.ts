import { RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { beforeAll, describe, expect, it } from 'vitest';
import { DAY, HOUR } from '../../../lib/base/time.ts';
import { timestampOf } from '../../../lib/features/apps/dwn/engine.ts';
import { bytesOf, cidOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { ALL, openWallet } from './support.ts';

const schema = 'https://s.test/shared';
const byId = (recordId) => ({ message: { filter: { recordId } } });

let wallet;
beforeAll(async () => {
  wallet = await openWallet();
});

describe("a copy of another site's ciphertext and sealed key", () => {
  async function copyFor(web5, signer, { signsKey }) {
    const { dwn } = (await wallet.site()).web5;
    const { record } = await dwn.records.write({ data: 'the secret', message: { schema }, encrypt: true });
    const ciphertext = await bytesOf((await wallet.replica.read(wallet.did, cidOf(record.rawMessage))).data);
    const options = { schema: `${schema}/mine`, dataFormat: 'text/plain', data: ciphertext, signer };
    const write = await RecordsWrite.create(options);
    const rawMessage = { ...write.message, encryption: record.encryption };
    if (signsKey) {
      const { recordId, descriptor, encryption } = rawMessage;
      const signed = { recordId, descriptorCid: cidOf(descriptor), encryption, signer };
      rawMessage.authorization = { signature: await RecordsWrite.createSignerSignature(signed) };
    }
    const request = { messageType: 'RecordsWrite', rawMessage, dataStream: new Blob([ciphertext]) };
    const { reply } = await web5.agent.processDwnRequest({ ...request, signAsOwner: true });
    expect(reply.status.code).toBe(202);
    const { record: copy } = await web5.dwn.records.read(byId(rawMessage.recordId));
    expect(await copy.data.bytes()).toEqual(ciphertext);
    return copy;
  }

  it.each([
    ["a stranger's write", true],
    ["a write of the user's whose signature does not cover the key", false],
  ])('stays shut in %s, also after a change', async (_name, isStrangers) => {
    const { web5 } = await wallet.site([{ schema: `${schema}/mine`, permissions: ALL }]);
    const { did } = isStrangers ? await wallet.identities.create({ name: 'Other', method: 'jwk' }) : wallet;
    const copy = await copyFor(web5, await wallet.identities.signer(did), { signsKey: isStrangers });
    await expect(copy.update({ tags: { n: 1 } })).rejects.toThrow('someone else encrypted this record');
  });
});

it('signs nothing that is dated more than a day ahead', async () => {
  const { records } = (await wallet.site()).web5.dwn;
  const ahead = (milliseconds) => ({ dateModified: timestampOf((Date.now() + milliseconds) * 1000) });
  const { record } = await records.write({ data: 'x' });
  await expect(record.update(ahead(DAY + HOUR))).rejects.toThrow('at most a day ahead');
  await expect(record.delete(ahead(DAY + HOUR))).rejects.toThrow('at most a day ahead');
  expect((await record.update(ahead(HOUR))).status.code).toBe(202);
  expect((await record.delete()).status.code).toBe(202);
});

it("keeps its own tag out of a record's tags, and keeps the record the site's through updates", async () => {
  const { records } = (await wallet.site()).web5.dwn;
  const { record } = await records.write({ data: 'x', message: { tags: { n: 1 } } });
  expect(record.tags).toEqual({ n: 1 });
  await record.update({ tags: {} });
  expect((await records.read(byId(record.id))).record).toMatchObject({ id: record.id, tags: undefined });
  const tags = Object.fromEntries([...'abcdefghij'].map((name) => [name, 1]));
  await expect(record.update({ tags })).rejects.toThrow('at most 9 tags');
});

it('takes a stream that reuses its buffer, and refuses one of anything but bytes', async () => {
  const { records } = (await wallet.site()).web5.dwn;
  const buffer = new Uint8Array(1);
  const counting = new ReadableStream(
    { pull: (out) => (++buffer[0] > 3 ? out.close() : out.enqueue(buffer)) },
    { highWaterMark: 0 },
  );
  const { record } = await records.write({ data: counting });
  expect(await (await records.read(byId(record.id))).record.data.bytes()).toEqual(Uint8Array.of(1, 2, 3));
  await expect(records.write({ data: ReadableStream.from([{}]) })).rejects.toThrow('must give bytes');
});
