import { actor, createClock, dataOf, messagesBy, sendAccepted } from '../../support/dwn-messages.ts';
import { atMost, figure, printAlone, printBeside, summary } from '../report.ts';
import { copyToTenants, fillTenant, settle } from './filler.ts';
import { AS_NOTE, NOTES } from './setup.ts';

const PER_TENANT = 1000;
const PAGE = 50;
/** How many tenants of a store are asked, in turn. */
const ASKED = 100;
const WORKS = ['a write', `a page of ${PAGE}`, 'an empty catch-up'];

const now = createClock();
const tenantsOf = (count) => Array.from({ length: count }, (_, at) => actor(`tenant ${at}`));
const withSigning = (person) => ({ did: person.did, by: messagesBy(person, now) });

async function filledServer(store, tenants, perTenant) {
  const [first, ...others] = tenantsOf(tenants);
  const { url } = await store.serve();
  await sendAccepted(url, first.did, await withSigning(first).by.configure(NOTES));
  const database = store.open();
  await fillTenant(database, first, perTenant - 1);
  if (others.length > 0)
    await copyToTenants(
      database,
      first.did,
      others.map(({ did }) => did),
    );
  await settle(database);
  await database.close();
  const asked = [first, ...others].filter((_, at) => at % Math.ceil(tenants / ASKED) === 0);
  return { url, tenants: asked.map(withSigning) };
}

async function stockServer(store, count) {
  const { url } = await store.serveStock();
  const { did, by } = withSigning(actor('stock'));
  await sendAccepted(url, did, await by.configure(NOTES));
  for (let held = 1; held < count; held++)
    await sendAccepted(url, did, await by.write(dataOf('filler', 100), AS_NOTE));
  return { url, tenants: [{ did, by }] };
}

/** The time of each of the works, for the server's next tenant. */
async function sample({ url, tenants }, turn) {
  const tenant = tenants[turn % tenants.length];
  const { did, by } = tenant;
  const times = [];
  async function timed(request, expectedEntries) {
    const start = performance.now();
    const { entries } = await sendAccepted(url, did, request);
    times.push(performance.now() - start);
    if (entries?.length !== expectedEntries) throw new Error(`A reply had ${entries?.length} entries.`);
  }
  await timed(await by.write(dataOf('note', 1024), AS_NOTE));
  await timed(await by.query(AS_NOTE, { dateSort: 'createdAscending', pagination: { limit: PAGE } }), PAGE);
  const { cursor } = await sendAccepted(url, did, await by.log(tenant.cursor && { cursor: tenant.cursor }));
  tenant.cursor = cursor;
  await timed(await by.log({ cursor }), 0);
  return times;
}

/** For each server, the times of each work. The servers take turns, so that all meet the same noise. */
async function measure(servers, samples) {
  const times = servers.map(() => WORKS.map(() => []));
  for (let turn = 0; turn < 2 * samples; turn++) {
    for (const [at, server] of servers.entries()) {
      const sampled = await sample(server, turn);
      // The first half compiles the code.
      if (turn >= samples) for (const [work, time] of sampled.entries()) times[at][work].push(time);
    }
  }
  return times;
}

export async function serverGrowthRows({ newStore, stores, sized, withStock }) {
  const [tenants, inOneProtocol] = [sized(1000), Math.max(PER_TENANT, sized(100_000))];
  const start = performance.now();
  const fill = (count, perTenant) =>
    Promise.all(stores.map((name) => filledServer(newStore(name), count, perTenant)));
  const filled = [await fill(1, PER_TENANT), await fill(tenants, PER_TENANT), await fill(1, inOneProtocol)];
  printAlone(
    'Server: filling the stores for the next rows',
    `${figure((performance.now() - start) / 1000)} s`,
  );

  const sizes = [
    `${figure(tenants * PER_TENANT)} messages over ${figure(tenants)} tenants`,
    `${figure(inOneProtocol)} in one protocol`,
  ];
  for (const [at, name] of stores.entries()) {
    const [base, ...grown] = await measure(
      filled.map((servers) => servers[at]),
      Math.max(10, sized(100)),
    );
    for (const [work, title] of WORKS.entries()) {
      for (const [size, times] of grown.entries()) {
        printBeside(
          `Server: ${title}, at ${sizes[size]}, ${name}`,
          times[work],
          `at ${figure(PER_TENANT)}`,
          base[work],
          atMost(2),
        );
      }
    }
  }
  if (!withStock) return;
  // Its stores can be filled only through its own slow writes, so it is measured at one small size.
  const held = Math.max(PAGE + 1, sized(PER_TENANT));
  const [stock] = await measure([await stockServer(newStore('SQLite'), held)], 10);
  for (const [work, title] of WORKS.entries()) {
    printAlone(`Published server: ${title}, at ${figure(held)} messages, LevelDB`, summary(stock[work]));
  }
}
