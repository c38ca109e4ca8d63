import { expect } from '@playwright/test';
import { test } from '../../support/e2e.ts';
import { sharedWallet } from '../prompts/support.ts';
import { SITE_FILES } from './support.ts';

// With no server, so that nothing else waits behind the upload of these records.
const world = sharedWallet({ server: false });
const MEGABYTE = 1024 * 1024;

async function connectedPage() {
  const { page, connect, outcomes } = await world.openSite(SITE_FILES);
  await connect();
  await world.wallet.approve();
  await outcomes();
  return page;
}

test('100 MB go in and out intact, and one byte more is refused', async () => {
  const page = await connectedPage();
  const seen = await page.evaluate(async (size) => {
    const { records } = web5.dwn;
    const bytes = randomBytes(size);
    const { record } = await records.create({ data: new Blob([bytes]).stream() });
    const { record: again } = await records.read({ message: { filter: { recordId: record.id } } });
    const tooMuch = new Blob([bytes, 'x']);
    const asAgent = {
      messageType: 'RecordsWrite',
      messageParams: { dataFormat: 'a/b' },
      dataStream: tooMuch.stream(),
    };
    return {
      size: again.dataSize,
      isIntact: (await digestOf(await again.data.bytes())) === (await digestOf(bytes)),
      refusals: await Promise.all(
        [
          records.create({ data: tooMuch }),
          record.update({ data: tooMuch }),
          web5.agent.processDwnRequest(asAgent),
        ].map(outcomeOf),
      ),
    };
  }, 100 * MEGABYTE);
  expect(seen).toMatchObject({
    size: 100 * MEGABYTE,
    isIntact: true,
    refusals: Array(3).fill('tooLarge: Record data may be at most 100 MB.'),
  });
});

test('data of every size around a boundary comes back as it went in, encrypted or not', async () => {
  const page = await connectedPage();
  const sizes = [0, 1, 30_000, 30_001, 32_768, 32_769, MEGABYTE, MEGABYTE + 1, 2 * MEGABYTE];
  const damaged = await page.evaluate(async (all) => {
    const found = [];
    for (const size of all) {
      for (const encrypt of [false, true]) {
        const data = randomBytes(size);
        const { record } = await web5.dwn.records.create({ data, encrypt });
        const [again] = (await web5.dwn.records.query({ message: { filter: { recordId: record.id } } }))
          .records;
        if ((await digestOf(await again.data.bytes())) !== (await digestOf(data)))
          found.push([size, encrypt]);
      }
    }
    return found;
  }, sizes);
  expect(damaged).toEqual([]);
});

test('the agent takes and gives record data as a stream', async () => {
  const page = await connectedPage();
  const [sent, received] = await page.evaluate(async (size) => {
    const { processDwnRequest } = web5.agent;
    const bytes = randomBytes(size);
    const write = { messageType: 'RecordsWrite', messageParams: { dataFormat: 'image/png' } };
    const { message } = await processDwnRequest({ ...write, dataStream: new Blob([bytes]).stream() });
    const filter = { recordId: message.recordId };
    const { reply } = await processDwnRequest({ messageType: 'RecordsRead', messageParams: { filter } });
    return Promise.all([bytes, await new Response(reply.entry.data).bytes()].map(digestOf));
  }, 3 * MEGABYTE);
  expect(received).toBe(sent);
});

test('an answer larger than one message of the port arrives whole', async () => {
  const page = await connectedPage();
  const texts = await page.evaluate(async () => {
    const { records } = web5.dwn;
    await Promise.all(Array.from({ length: 120 }, () => records.create({ data: '😀'.repeat(7000) })));
    const { records: found } = await records.query({ message: { filter: {} } });
    return Promise.all(found.map(async ({ data }) => (await data.text()) === '😀'.repeat(7000)));
  });
  expect(texts).toEqual(Array(120).fill(true));
});

test('a request may be 1 MB and 64 levels deep, and no more', async () => {
  const page = await connectedPage();
  const outcomes = await page.evaluate((megabyte) => {
    const nested = (levels) => Array.from({ length: levels }).reduce((inner) => [inner], 0);
    const overhead = JSON.stringify({ silent: true, padding: '' }).length;
    const paddings = [
      'x'.repeat(megabyte - overhead),
      nested(63),
      'x'.repeat(megabyte - overhead + 1),
      'é'.repeat(megabyte / 2),
      nested(64),
      nested(100_000),
    ];
    return Promise.all(paddings.map((padding) => outcomeOf(web5.connect({ silent: true, padding }))));
  }, MEGABYTE);
  expect(outcomes).toEqual([
    ...Array(2).fill('resolved'),
    ...Array(2).fill(expect.stringMatching(/^tooLarge: .*1 MB/)),
    ...Array(2).fill(expect.stringMatching(/^tooLarge: .*64 levels/)),
  ]);
});

test('10,000 calls of an origin wait their turn, and the next is refused, from any of its tabs', async () => {
  const page = await connectedPage();
  const otherTab = await world.wallet.context.newPage();
  await otherTab.goto(page.url());
  const list = (tab) => tab.evaluate(() => outcomeOf(web5.permissions.list()));
  // The lock keeps them waiting.
  await world.wallet.lock();
  await page.evaluate(() => {
    const remove = () =>
      web5.dwn.records.delete({ message: { recordId: 'none' } }).then(({ status }) => status.code);
    window.codes = Promise.all(Array.from({ length: 10_000 }, remove));
  });
  const refusal = 'rateLimited: This site already has 10,000 calls waiting.';
  expect(await list(page)).toBe(refusal);
  await expect.poll(() => list(otherTab)).toBe(refusal);
  await world.wallet.approve();
  expect(await page.evaluate(async () => (await codes).filter((code) => code === 404).length)).toBe(10_000);
  expect(await list(otherTab)).toBe('resolved');
});
