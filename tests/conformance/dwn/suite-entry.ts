// The wallet's stores. Bundled and run under mocha by engine-suite.test.ts.
import '../../support/loopback-only.ts';
import { commitDraft } from '../../../lib/features/replica/store/commit.ts';
import { createPositionCounter } from '../../../lib/features/replica/store/events.ts';
import { openDraft } from '../../../lib/features/replica/store/storage.ts';
import { baseServices } from '../../support/base-services.ts';
import { runEngineSuite } from './standalone-stores.ts';

const { db } = baseServices();
const nextPosition = createPositionCounter(db);

async function inDraft(_tenant, work) {
  const draft = openDraft(db, nextPosition);
  const result = await work(draft);
  await commitDraft(db, draft);
  return result;
}

runEngineSuite(inDraft, {
  messages: () => db.dwnMessages.clear(),
  data: () => db.dwnData.clear(),
  events: () => db.dwnEvents.clear(),
});
