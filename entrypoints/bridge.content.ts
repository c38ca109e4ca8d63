import { browser } from 'wxt/browser';
import { defineContentScript } from 'wxt/utils/define-content-script';
import { runBridge } from '../lib/provider/bridge.ts';
import { PROVIDER_PAGES } from '../lib/provider/injection.ts';

export default defineContentScript({
  matches: PROVIDER_PAGES,
  runAt: 'document_start',
  allFrames: true,
  // WXT would otherwise post the extension's id to every page.
  noScriptStartedPostMessage: true,
  main: () => runBridge(browser.runtime),
});
