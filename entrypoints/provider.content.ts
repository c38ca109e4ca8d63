import { defineContentScript } from 'wxt/utils/define-content-script';
import { PROVIDER_PAGES } from '../lib/provider/injection.ts';
import { installProvider } from '../lib/provider/install.ts';
import icon from '../public/icon.svg?raw';

export default defineContentScript({
  matches: PROVIDER_PAGES,
  runAt: 'document_start',
  allFrames: true,
  world: 'MAIN',
  main() {
    installProvider({
      name: 'Bearer Wallet',
      icon: `data:image/svg+xml,${encodeURIComponent(icon)}`,
      rdns: 'invalid.bearer-wallet',
    });
  },
});
