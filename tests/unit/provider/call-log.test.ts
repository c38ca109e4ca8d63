import { beforeAll, expect, it } from 'vitest';
import { describeInput } from '../../../lib/runtime/transports/sites/describe-input.ts';
import { codeOf, eventually } from '../prompts/support.ts';
import { openWallet } from './support.ts';

const protocol = 'https://notes.test/notes';
const note = { protocol, protocolPath: 'note' };
let wallet;

beforeAll(async () => {
  wallet = await openWallet();
  await wallet.connections.calls.setEnabled(true);
});

const loggedFor = async ({ origin }) =>
  (await wallet.connections.calls.list()).filter((call) => call.origin === origin);

it('logs every call once, with its real outcome and its rule', async () => {
  const page = await wallet.site([{ protocol, permissions: ['write'] }]);
  const { records, protocols } = page.web5.dwn;
  const { record } = await records.create({ data: 'PRIVATE', message: { ...note, tags: { to: 'PRIVATE' } } });
  const cases = [
    [() => records.create({ data: 'a', message: { ...note, protocolPath: 'ARGUMENT' } }), 'failed', /^400 /],
    [() => records.query({ message: { filter: note } }), 'limited', /do not include "query"/],
    [() => records.query({ message: { filter: {} } }), 'limited', /do not include "query"/],
    [() => records.query({ message: { filter: { protocol: 'https://x.test' } } }), 'limited', /no grant/],
    [() => records.query({ message: { filter: { schema: 'https://x.test' } } }), 'limited', /no grant/],
    [
      () => records.subscribe({ message: { filter: note }, subscriptionHandler() {} }),
      'limited',
      /"subscribe"/,
    ],
    [() => protocols.query({ message: { filter: { protocol: 'https://x.test' } } }), 'limited', /no grant/],
    [() => records.read({ message: { filter: { recordId: record.id } } }), 'refused', /"read"/],
    [() => records.read({ message: { recordId: record.id } }), 'refused', /belongs in the filter/],
    [() => records.create({ message: note }), 'refusedInPage', /The data must be/],
    [() => records.create({ data: 'a', message: { schema: 'x'.repeat(2 ** 20) } }), 'refusedInPage', /1 MB/],
    [() => records.create({ data: new Uint8Array(101 * 2 ** 20) }), 'refusedInPage', /100 MB/],
    [() => records.query(), 'refusedInPage', /must be an object/],
    [() => record.update({ schema: 'other', data: 'PRIVATE' }), 'refusedInPage', /immutable/],
    [() => page.web5.agent.processDwnRequest({ messageType: 'Other' }), 'refusedInPage', /messageType/],
    [() => record.update({ data: 'PRIVATE' }), 'done', /202.*include "write"/],
  ];
  for (const [index, [run, outcome, words]] of cases.entries()) {
    await codeOf(run());
    await eventually(async () => expect(await loggedFor(page)).toHaveLength(index + 2));
    const [last] = await loggedFor(page);
    expect([last.outcome, `${last.detail} ${last.rule}`]).toEqual([outcome, expect.stringMatching(words)]);
  }
  page.close();
  expect(JSON.stringify(await loggedFor(page))).not.toContain('PRIVATE');
  const onDisk = await wallet.connections.activity.list(page.origin);
  expect(onDisk.filter(({ allowed, via }) => allowed && via !== 'user')).toHaveLength(2);
  expect(JSON.stringify(onDisk)).not.toMatch(/PRIVATE|ARGUMENT/);
});

it('lets no site push the calls of another out of the log', async () => {
  const [quiet, loud] = [wallet.openPage('https://quiet.test'), wallet.openPage('https://loud.test')];
  await quiet.web5.permissions.list();
  await Promise.all(Array.from({ length: 700 }, () => loud.web5.permissions.list()));
  await eventually(async () => expect(await wallet.connections.calls.list()).toHaveLength(500));
  expect(await loggedFor(quiet)).toHaveLength(1);
});

it('shows arguments without payment details or secrets, and within a bound', () => {
  const input = { payoutCurrency: 'EUR', amount: '5', payout: { iban: 'DE89' }, vcJwt: 'ey', challenge: 'c' };
  expect(describeInput(input)).toBe(
    '{payoutCurrency: "EUR", amount: <string>, payout: {…}, vcJwt: <string>, challenge: <string>}',
  );
  expect(describeInput('ey')).toBe('<string>');
  expect(describeInput({ permissions: Array(1000).fill('x'.repeat(1000)) })).toHaveLength(701);
});
