import { browser } from 'wxt/browser';
import { PROVIDER_PAGES } from '../../provider/injection.ts';

const ID = 'digital-credentials';

export async function answerCredentialRequests(isOn: boolean): Promise<void> {
  const isRegistered = (await browser.scripting.getRegisteredContentScripts({ ids: [ID] })).length > 0;
  if (isOn === isRegistered) return;
  if (!isOn) return browser.scripting.unregisterContentScripts({ ids: [ID] });
  await browser.scripting.registerContentScripts([
    { id: ID, js: [`${ID}.js`], matches: PROVIDER_PAGES, runAt: 'document_start', world: 'MAIN' },
  ]);
}
