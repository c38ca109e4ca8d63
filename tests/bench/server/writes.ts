import { fork } from 'node:child_process';
import { once } from 'node:events';
import { packagePath } from '../../../server/package-path.ts';
import { actor, createClock, dataOf, messagesBy, sendAccepted } from '../../support/dwn-messages.ts';
import { atLeast, figure, median, printAlone, printRow } from '../report.ts';
import { AS_NOTE, NOTES } from './setup.ts';

const CLIENTS = 16;
const ROUNDS = 3;

/** Writes a second. Each client sends to its own tenant, one write after another. Signing is not timed. */
async function rate(url, clients, count) {
  // Loaded here, so that no other row waits for the stock agent.
  const { HttpWeb5RpcClient } = await import('@web5/agent');
  const signed = await Promise.all(
    clients.map(({ by }) =>
      Promise.all(Array.from({ length: count }, () => by.write(dataOf('note', 1024), AS_NOTE))),
    ),
  );
  const start = performance.now();
  await Promise.all(
    clients.map(async ({ did }, at) => {
      const client = new HttpWeb5RpcClient();
      for (const write of signed[at]) {
        const { status } = await client.sendDwnRequest({ dwnUrl: url, targetDid: did, ...write });
        if (status.code !== 202) throw new Error(`A write was refused: ${status.detail}`);
      }
    }),
  );
  return (1000 * CLIENTS * count) / (performance.now() - start);
}

async function startIdleServer() {
  const child = fork(packagePath('tests/bench/server/idle-server.js'));
  const [url] = await once(child, 'message');
  return { url, stop: () => child.disconnect() };
}

export async function serverWriteRows({ newStore, sized, withStock }) {
  const idle = await startIdleServer();
  const servers = [
    idle,
    await newStore('SQLite').serve(),
    ...(withStock
      ? [await newStore('SQLite').serveStock(), await newStore('SQLite').serveStockOnSqlite()]
      : []),
  ];
  const clients = Array.from({ length: CLIENTS }, (_, at) => actor(`client ${at}`)).map((person) => ({
    did: person.did,
    by: messagesBy(person, createClock()),
  }));
  for (const { url } of servers)
    for (const { did, by } of clients) await sendAccepted(url, did, await by.configure(NOTES));

  const rates = servers.map(() => []);
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [at, { url }] of servers.entries()) rates[at].push(await rate(url, clients, sized(60)));
  }
  idle.stop();
  // The first round compiles the code.
  const [most, ours, stock, stockOnSqlite] = rates.map((all) => median(all.slice(1)));
  const work = `Server: 1 KB protocol writes, ${CLIENTS} stock clients, SQLite`;
  if (!stock) return printAlone(work, `${figure(ours)} a second`);
  for (const [store, theirs] of Object.entries({ LevelDB: stock, SQLite: stockOnSqlite }))
    printRow(
      work,
      `${figure(ours)} a second`,
      `stock on ${store}: ${figure(theirs)} a second`,
      ours / theirs,
      atLeast(10),
    );
  printRow(
    'The same to a server that does nothing',
    `${figure(most)} a second`,
    'stock on LevelDB',
    most / stock,
  );
}
