import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DwnRegistrar } from '@web5/agent';
import { DidDht } from '@web5/dids';
import { expect, it } from 'vitest';
import { startStockAgent } from '../../support/stock-agent.ts';
import { useServers } from './support.ts';

const world = useServers();

it('serves an unmodified @web5/api: registration, sync and a subscription', async () => {
  const terms = join(world.folder, 'terms.txt');
  writeFileSync(terms, 'Be kind. 親切に。');
  const env = { DWN_REGISTRATION_PROOF_OF_WORK_INITIAL_MAX_HASH: '00'.padEnd(64, 'F') };
  const { url } = await world.serve(await world.newStore('SQLite'), ['--terms', terms], env);
  const services = [
    { id: 'dwn', type: 'DecentralizedWebNode', serviceEndpoint: [url], sig: '#0', enc: '#0' },
  ];
  const did = await DidDht.create({ options: { gatewayUri: world.relay.url, services } });
  await DwnRegistrar.registerTenant(url, did.uri);
  const start = async (name) =>
    startStockAgent(await did.export(), { relayUrl: world.relay.url, dataPath: join(world.folder, name) });
  const [laptop, phone] = [await start('laptop'), await start('phone')];
  const message = { schema: 'https://server.test/note', dataFormat: 'text/plain' };
  const filter = { schema: message.schema };
  const heard = [];
  const subscriptionHandler = (record) => heard.push(record.id);
  const { subscription } = await phone.dwn.records.subscribe({
    from: did.uri,
    message: { filter },
    subscriptionHandler,
  });
  const { record } = await laptop.dwn.records.create({ data: 'x'.repeat(50_000), message });
  await laptop.sync();
  await expect.poll(() => heard, { timeout: 30_000 }).toEqual([record.id]);
  await subscription.close();
  await phone.sync();
  const { records } = await phone.dwn.records.query({ message: { filter } });
  expect(await records[0].data.text()).toHaveLength(50_000);
});
