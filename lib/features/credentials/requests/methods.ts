import * as v from 'valibot';
import { DIGITAL_PROTOCOLS } from '../../../provider/digital-credentials/wire.ts';
import { siteMethod, walletMethod } from '../../../runtime/methods.ts';
import { CHOICE } from './answering.ts';
import type { BrowserRequests } from './browser-requests.ts';
import type { LinkRequests } from './link-requests.ts';

interface Services {
  linkRequests: LinkRequests;
  browserRequests: BrowserRequests;
}

const id = v.string();

export const requestMethods = ({ linkRequests, browserRequests }: Services) => ({
  'link.request': walletMethod(v.object({ id }), (input) => linkRequests.describe(input.id)),
  'credential.share': walletMethod(v.object({ id, choice: CHOICE }), (input) =>
    linkRequests.share(input.id, input.choice),
  ),
  'credential.decline': walletMethod(v.object({ id }), (input) => linkRequests.decline(input.id)),
  'credential.answersBrowser': walletMethod(v.undefined(), browserRequests.isOn),
  'credential.setAnswersBrowser': walletMethod(v.object({ isOn: v.boolean() }), ({ isOn }) =>
    browserRequests.turn(isOn),
  ),
});

export const requestSiteMethods = ({ browserRequests }: Services) => ({
  'digitalCredentials.get': siteMethod(
    'nothing',
    v.object({ protocol: v.picklist(DIGITAL_PROTOCOLS), data: v.unknown() }),
    browserRequests.get,
  ),
});
