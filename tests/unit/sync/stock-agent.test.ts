import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { createBearerDid } from '../../../lib/protocols/did/bearer-did.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { startStockAgent } from '../../support/stock-agent.ts';
import { NOTES } from './device.ts';
import { eventually, useWorld } from './world.ts';

const world = useWorld(startDwnServer);

it('shares an identity with a stock agent, and both end with the same records', async () => {
  const wallet = await world.device({ method: 'dht' });
  await wallet.identities.publishNow(wallet.did);
  const { document } = await wallet.identities.get(wallet.did);
  const dataPath = await mkdtemp(join(tmpdir(), 'bearer-agent-'));
  onTestFinished(() => rm(dataPath, { recursive: true, force: true }));
  const portableDid = await createBearerDid(document, wallet.vault.keys).export();
  const stock = await startStockAgent(portableDid, { relayUrl: world.relay.url, dataPath });
  const note = { protocol: NOTES.protocol, protocolPath: 'note', dataFormat: 'text/plain' };
  const stockRecords = async () => (await stock.dwn.records.query({ message: { filter: note } })).records;
  const stockRecord = async ({ recordId }) => (await stockRecords()).find(({ id }) => id === recordId);
  const stockTexts = async () =>
    Object.fromEntries(
      await Promise.all((await stockRecords()).map(async (record) => [record.id, await record.data.text()])),
    );

  await wallet.install();
  const [edited, contested] = [await wallet.write('ours', note), await wallet.write('contested', note)];
  await world.sync(wallet);
  await stock.sync();
  const { record: theirs } = await stock.dwn.records.create({ data: 'theirs', message: note });
  await (await stockRecord(edited)).update({ data: 'ours, edited by them' });
  await stock.sync();
  await eventually(wallet.texts).toMatchObject({
    [theirs.id]: 'theirs',
    [edited.recordId]: 'ours, edited by them',
  });

  // The stock agent alone would keep its later edit for ever.
  wallet.sync.stop();
  await wallet.remove(contested);
  await wallet.edit({ recordId: theirs.id }, 'theirs, edited by us');
  await (await stockRecord(contested)).update({ data: 'edited after the delete' });
  await stock.sync();
  wallet.restartWorker();
  await world.sync(wallet);
  await stock.sync();

  const expected = { [theirs.id]: 'theirs, edited by us', [edited.recordId]: 'ours, edited by them' };
  expect([await wallet.texts(), await stockTexts()]).toEqual([expected, expected]);
  expect(await wallet.lostTexts()).toEqual(['edited after the delete']);
});
