import { expect } from '@playwright/test';
import { connect, PAGE, test } from './support.ts';

async function embed(page, src, attributes = {}) {
  const element = await page.evaluateHandle(
    (given) =>
      new Promise((resolve) => {
        const frame = Object.assign(document.createElement('iframe'), given, {
          onload: () => resolve(frame),
        });
        document.body.append(frame);
      }),
    { src, ...attributes },
  );
  return element.contentFrame();
}

const write = (frame) =>
  frame.evaluate(async () => (await web5.dwn.records.create({ data: origin })).record.id);
const readAll = (frame) =>
  frame.evaluate(async () => {
    const { records } = await web5.dwn.records.query({ message: { filter: {} } });
    return Promise.all(records.map(({ data }) => data.text()));
  });

test("a cross-origin frame has its own origin's permissions only, and raises no prompt", async ({
  wallet,
  sites,
}) => {
  const [outer, inner] = [
    await sites.serve({ name: 'outer.test' }),
    await sites.serve({ name: 'inner.test' }),
  ];
  const page = await sites.connected(outer);
  const outersRecord = await write(page);
  const frame = await embed(page, inner);
  const noPrompt = 'forbidden: A cross-origin frame cannot raise a prompt.';
  expect(await frame.evaluate(() => web5.connect({ silent: true }))).toBeNull();
  expect(await frame.evaluate(() => codeOf(web5.dwn.records.create({ data: 'x' })))).toBe('notConnected');
  expect(await frame.evaluate(() => outcomeOf(web5.connect()))).toBe(noPrompt);

  await (await sites.connected(inner)).close();
  await write(frame);
  expect([await readAll(page), await readAll(frame)]).toEqual([[outer], [inner]]);
  const read = (recordId) => codeOf(web5.dwn.records.read({ message: { filter: { recordId } } }));
  expect(await frame.evaluate(read, outersRecord)).toBe('forbidden');
  expect(await frame.evaluate(() => outcomeOf(web5.did.sign({ challenge: 'x' })))).toBe(noPrompt);

  await wallet.lock();
  expect(await frame.evaluate(read, outersRecord)).toBe('locked');
  expect(wallet.context.pages().filter((tab) => tab.url().includes('prompt.html'))).toEqual([]);
  await wallet.unlock();

  await frame.evaluate(() => {
    window.ended = new Promise((resolve) =>
      web5.addEventListener('disconnect', ({ detail }) => resolve(detail)),
    );
  });
  await wallet.killWorker();
  await wallet.revoke(inner);
  expect(await frame.evaluate(() => ended)).toEqual({ did: wallet.did });
  expect(await readAll(page)).toEqual([outer]);
});

test('a same-origin frame prompts for its origin; an opaque origin and another port get nothing', async ({
  wallet,
  sites,
}) => {
  const sandboxed = { body: PAGE, headers: { 'content-security-policy': 'sandbox allow-scripts' } };
  const origin = await sites.serve({ files: { '/sandboxed': sandboxed } });
  const page = await sites.open(origin);
  await connect(wallet, await embed(page, `${origin}/other`));
  expect(await page.evaluate(() => web5.connect({ silent: true }))).toEqual({ did: wallet.did });
  expect(await (await sites.open()).evaluate(() => web5.connect({ silent: true }))).toBeNull();

  for (const opaque of [
    await embed(page, origin, { sandbox: 'allow-scripts' }),
    await sites.open(`${origin}/sandboxed`),
  ]) {
    const outcomes = await opaque.evaluate(() =>
      Promise.all(
        [web5.connect(), web5.connect({ silent: true }), web5.dwn.records.create({ data: 'x' })].map(
          outcomeOf,
        ),
      ),
    );
    expect(outcomes).toEqual(Array(3).fill('forbidden: A page with an opaque origin cannot use the wallet.'));
  }
});
