// States that only a race leaves behind, and which the fixtures therefore lack.
import { expect, test } from 'vitest';
import { planTenant } from '../../../../server/import/mend.ts';

const version = (kind, time, more) => ({
  kind,
  time,
  cid: `${kind} ${time}`,
  subject: 'record',
  ancestors: [],
  ...more,
});

async function plan(versions) {
  const log = versions.map(({ cid }) => cid);
  const { kept, findings } = await planTenant(versions, log, async ({ hasInlineData }) => hasInlineData);
  return [
    ...kept.map(({ version, isCurrent }) => version.cid + (isCurrent ? '*' : '')),
    ...findings.map(({ outcome }) => outcome),
  ];
}

const first = version('first', '1', { wasCurrent: false });
const whole = { hasInlineData: true, wasCurrent: true };

test('a delete wins over a later edit', async () => {
  expect(await plan([first, version('delete', '2'), version('edit', '3', whole)])).toEqual([
    'first 1',
    'delete 2',
    'mended',
  ]);
});

test('of two edits with one time, the greater CID wins, as in the engine', async () => {
  const edits = ['b', 'a'].map((cid) => version('edit', '2', { ...whole, cid }));
  expect(await plan([first, ...edits])).toEqual(['first 1', 'b*', 'mended']);
});

test('an edit without its data gives way to the one before', async () => {
  const edits = [version('edit', '2', whole), version('edit', '3', { wasCurrent: true })];
  expect(await plan([first, ...edits])).toEqual(['first 1', 'edit 2*', 'older version kept']);
});

test('the newest definition of a protocol stays', async () => {
  expect(await plan([version('protocol', '2'), version('protocol', '1')])).toEqual(['protocol 2', 'mended']);
});
