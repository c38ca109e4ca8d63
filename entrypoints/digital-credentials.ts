import { defineUnlistedScript } from 'wxt/utils/define-unlisted-script';
import { answerDigitalCredentials } from '../lib/provider/digital-credentials/install.ts';

// The worker registers it as a content script while the setting is on.
export default defineUnlistedScript(answerDigitalCredentials);
