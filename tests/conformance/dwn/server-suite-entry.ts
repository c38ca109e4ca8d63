// The server's stores. Bundled and run under mocha by engine-suite.test.ts.
import '../../support/loopback-only.ts';
import { openDatabase } from '../../../server/store/open.ts';
import { createStore } from '../../../server/store/store.ts';
import { runEngineSuite } from './standalone-stores.ts';

const database = await openDatabase({ dataDir: '.', databaseUrl: process.env.SUITE_DATABASE_URL });
const store = createStore(database);

/** The engine's stand-in for a stream holds its bytes, and the store takes what can be iterated. */
function inDraft(tenant, work) {
  return store.change(tenant, ({ draft }) => {
    const { receiveData } = draft.storage;
    draft.storage.receiveData = (stream) => receiveData(stream.content ? [stream.content] : stream);
    return work(draft);
  });
}

const clearing =
  (...tables) =>
  async () => {
    for (const table of tables) await database.writer.deleteFrom(table).execute();
  };

runEngineSuite(inDraft, {
  messages: clearing('dwn_terms', 'dwn_messages'),
  data: clearing('dwn_chunks', 'dwn_blobs'),
  events: clearing('dwn_events'),
});
