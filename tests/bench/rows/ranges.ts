// The traffic of a comparison with our server, headers included. The log is filled with CIDs alone.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MessagesQuery } from '@tbd54566975/dwn-sdk-js';
import { DidJwk } from '@web5/dids';
import Libsql from 'libsql';
import { COMPARE_METHOD } from '../../../lib/protocols/dwn/ranges/range.ts';
import { reconcile } from '../../../lib/protocols/dwn/ranges/reconcile.ts';
import { cidOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { messageKey } from '../../../lib/protocols/dwn/store/terms.ts';
import { createDwnClient } from '../../../lib/protocols/dwn/wire/dwn-client.ts';
import { startServe } from '../../support/serve.ts';
import { startTrafficMeter } from '../../support/traffic-meter.ts';
import { figure, printAgainstLimit } from '../report.ts';

function fillLog(dataDir, did, cids) {
  const db = new Libsql(join(dataDir, 'dwn.sqlite'));
  const insert = db.prepare("insert into dwn_events values (?, ?, ?, ?, '{}')");
  db.transaction(() => cids.map((cid, at) => insert.run(messageKey(did, cid), did, at + 1, cid)))();
  db.close();
}

export async function rangeRows({ sandbox, sized }) {
  const dataDir = await mkdtemp(join(tmpdir(), 'bearer-bench-'));
  const server = await startServe({ relayUrls: [sandbox.didRelayUrl], dataDir });
  const meter = await startTrafficMeter(server.url);
  try {
    const bearer = await DidJwk.create();
    const { sign, ...key } = await bearer.getSigner();
    const cids = Array.from({ length: sized(100_000) }, (_, at) => cidOf({ at }));
    fillLog(dataDir, bearer.uri, cids);
    const cursor = { messageCid: '', value: Number.MAX_SAFE_INTEGER };
    const { message } = await MessagesQuery.create({
      signer: { ...key, sign: (data) => sign({ data }) },
      cursor,
    });
    const client = createDwnClient(new AbortController().signal);
    const request = { method: COMPARE_METHOD, params: { target: bearer.uri, message } };
    const ask = async (ranges) =>
      (await client.call(meter.url, request, { data: Buffer.from(JSON.stringify(ranges)) })).answers;
    for (const [missing, limit] of [
      [0, 5],
      [10, 50],
    ]) {
      const { total } = await meter.during(async () => {
        const { onlyTheirs } = await reconcile(cids.slice(missing), ask, 'The server');
        if (onlyTheirs.length !== missing)
          throw new Error(`The comparison found ${onlyTheirs.length} missing.`);
      });
      printAgainstLimit(`Comparing ${figure(cids.length)} records, ${missing} missing`, {
        ours: total / 1000,
        limit,
        unit: 'KB',
      });
    }
  } finally {
    await Promise.all([meter.stop(), server.stop()]);
    await rm(dataDir, { recursive: true, force: true });
  }
}
