// Bundled and run under mocha by engine-suite.test.ts.
import '../../support/loopback-only.ts';
import { TestSuite } from '@tbd54566975/dwn-sdk-js/tests';
import { createKeyedLock } from '../../../lib/base/locks.ts';
import { commitDraft } from '../../../lib/features/replica/store/commit.ts';
import { createPositionCounter } from '../../../lib/features/replica/store/events.ts';
import { openDraft } from '../../../lib/features/replica/store/storage.ts';
import { dataStoreOn } from '../../../lib/protocols/dwn/store/data-store.ts';
import { eventLogOn } from '../../../lib/protocols/dwn/store/event-log.ts';
import { messageStoreOn } from '../../../lib/protocols/dwn/store/message-store.ts';
import { taskStoreInMemory } from '../../../lib/protocols/dwn/store/task-store.ts';
import { baseServices } from '../../support/base-services.ts';

// Some tests fake the timers. The database stands for the browser's, which does not run on those.
const { setImmediate } = globalThis;
Object.defineProperty(globalThis, 'setImmediate', { get: () => setImmediate, set() {}, configurable: true });

const { db } = baseServices();
const nextPosition = createPositionCounter(db);
const lock = createKeyedLock();

/** The suite calls the stores one call at a time, so here each call gets a draft and a commit of its own. */
function standalone(storeOn, table) {
  const call =
    (name) =>
    (...input) =>
      lock('', async () => {
        const draft = openDraft(db, nextPosition);
        const result = await storeOn(draft)[name](...input);
        await commitDraft(db, draft);
        return result;
      });
  return {
    ...Object.fromEntries(Object.keys(storeOn(openDraft(db))).map((name) => [name, call(name)])),
    open: async () => {},
    close: async () => {},
    clear: () => lock('', () => table.clear()),
  };
}

TestSuite.runInjectableDependentTests({
  messageStore: standalone(messageStoreOn, db.dwnMessages),
  dataStore: standalone(dataStoreOn, db.dwnData),
  eventLog: standalone(eventLogOn, db.dwnEvents),
  resumableTaskStore: { ...taskStoreInMemory(), open: async () => {}, close: async () => {} },
});
