// OpenID4VCI and OpenID4VP by clicked links, against Credo, Sphereon and the sandbox's club.
import { expect } from '@playwright/test';
import { launch, startSandbox } from 'bearer-wallet/testing';
import { renderSVG } from 'uqr';
import { submitPassword } from '../../../sdk/testing/onboarding.ts';
import { BADGE, startCredoIssuer } from '../../peers/credo-issuer.ts';
import { startCredoVerifier } from '../../peers/credo-verifier.ts';
import { startSphereon } from '../../peers/sphereon.ts';
import { serveFiles } from '../../support/credentials.ts';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import { certificate, sdJwtIssuer } from '../../support/sd-jwt.ts';
import { button, temporaryFolder } from '../vault/support.ts';

test.describe.configure({ mode: 'serial' });

const badge = (more) => ({ id: 'badge', format: 'dc+sd-jwt', meta: { vct_values: [BADGE] }, ...more });
const CITY = { credentials: [badge({ claims: [{ path: ['address', 'city'] }] })] };
const ONLY_THE_CITY = { badge: { address: { city: 'Nairobi' } } };

let [sandbox, wallet, issuer, verifier, site] = [];

test.afterAll(async () => {
  await wallet?.close();
  await Promise.all([sandbox, issuer, verifier, site].map((server) => server?.stop()));
});
const profile = temporaryFolder();
const startBrowser = () => launch({ sandbox, providers: false, profileDir: profile.path });
test.beforeAll(async () => {
  [sandbox, issuer, verifier, site] = await Promise.all([
    startSandbox(),
    startCredoIssuer(),
    startCredoVerifier(),
    serveSite(),
  ]);
  wallet = await startBrowser();
});
test.afterEach(async () => {
  for (const page of wallet.context.pages()) if (page.url() !== 'about:blank') await page.close();
});

async function openSite(holder = wallet) {
  const page = await holder.context.newPage();
  await page.goto(site.url);
  return page;
}

/** Resolves the wallet's tab that the click opens. */
async function openLink(link, holder = wallet) {
  const page = await openSite(holder);
  await page.evaluate(
    (href) => document.body.append(Object.assign(document.createElement('a'), { href, text: 'Open' })),
    link,
  );
  const [opened] = await Promise.all([holder.context.waitForEvent('page'), page.getByRole('link').click()]);
  return opened;
}

const click = (link, holder = wallet) => openLink(link, holder).then(() => holder.nextPrompt());

/** A verifier that only notes what reaches it. */
async function startDoor() {
  const heard = [];
  const { server, url, stop } = await serveSite();
  server.prependListener('request', (request) => request.on('data', (body) => heard.push(String(body))));
  const fields = {
    client_id: `redirect_uri:${url}/`,
    response_type: 'vp_token',
    response_mode: 'direct_post',
    nonce: 'n',
    state: 's',
  };
  return {
    heard,
    stop,
    ask: (query) => `openid4vp://?${new URLSearchParams({ ...fields, dcql_query: JSON.stringify(query) })}`,
  };
}

const cardsOn = (page, name) => page.getByRole('heading', { name, exact: true });

test('a deferred credential, accepted with its code, arrives after the browser has restarted', async () => {
  issuer.conduct.isReviewing = true;
  const { link, code } = await issuer.offer({
    ids: ['badge', 'licence'],
    txCode: { length: 6, description: 'It is in your <b>mail</b>.' },
  });
  const page = await click(link);
  await expect(page.getByRole('main')).toContainText(
    /Staff badge.*Example Works.*does not support its format.*<b>mail<\/b>/s,
  );
  await expect(page.getByText(`You clicked the link on another site, ${site.url}`)).toBeVisible();
  await expectAccessible(page);
  expect((await wallet.approve({ code })).origin).toBe(issuer.url);
  await expect(cardsOn(page, 'On its way')).toBeVisible();
  await expectAccessible(page);

  await wallet.close();
  issuer.conduct.isReviewing = false;
  wallet = await startBrowser();
  const credentials = await wallet.dashboard('/credentials');
  await expect(cardsOn(credentials, 'Staff badge')).toHaveCount(1);
  await expect(cardsOn(credentials, 'On its way')).toHaveCount(0);
  await expect(credentials.getByRole('main').locator('img')).toHaveAttribute('src', /^data:image\/svg/);
  expect([issuer.conduct.requests.length, issuer.conduct.logoFetches]).toEqual([1, 1]);
  await expectAccessible(credentials);
});

for (const [prefix, responseMode, said] of [
  ['redirect_uri', 'direct_post', 'The request is not signed'],
  ['decentralized_identifier', 'direct_post.jwt', 'which is not on your trusted list'],
  ['x509_san_dns', 'direct_post', 'so anyone could have made it'],
]) {
  test(`a verifier under ${prefix} gets by ${responseMode} only what it asks for`, async () => {
    const { link, seen } = await verifier.ask(CITY, { prefix, responseMode });
    const page = await click(link);
    const { origin, text } = await wallet.approve();
    expect([origin, text]).toEqual([verifier.url, expect.stringContaining(said)]);
    expect([text.includes('Nairobi'), /Moi Avenue|Research/.test(text)]).toEqual([true, false]);
    expect(await seen()).toEqual(ONLY_THE_CITY);
    await expect(page.getByText(`Shared with ${verifier.url}.`)).toBeVisible();
  });
}

test('optional claims and credentials start unticked, and a trusted authority is named', async () => {
  const settings = await wallet.dashboard('/settings');
  await settings.getByLabel('Issuer or authority to trust').fill(verifier.authority);
  await button(settings, 'Trust').click();
  await settings.getByRole('list', { name: 'Trusted issuers' }).waitFor();
  const claims = ['department', 'given_name'].map((id) => ({ id, path: [id] }));
  const query = {
    credentials: [
      badge({ claims, claim_sets: [['department', 'given_name'], ['department']] }),
      badge({ id: 'home', claims: [{ path: ['address'] }] }),
      { id: 'passport', format: 'dc+sd-jwt', meta: { vct_values: ['Passport'] } },
    ],
    credential_sets: [{ options: [['passport'], ['badge']] }, { options: [['home']], required: false }],
  };
  const ask = () => verifier.ask(query, { prefix: 'x509_hash', responseMode: 'direct_post.jwt' });

  const least = await ask();
  await click(least.link);
  expect((await wallet.approve()).text).toContain('It leads to “Desk Authority”, which you trust.');
  expect(await least.seen()).toEqual({ badge: { department: 'Research' } });

  const most = await ask();
  const page = await click(most.link);
  for (const name of ['Given name', 'Staff badge']) await page.getByRole('checkbox', { name }).check();
  await expect(page.getByRole('definition')).toHaveCount(4);
  await expectAccessible(page);
  await wallet.approve();
  expect(await most.seen()).toEqual({
    badge: { department: 'Research', given_name: 'Ada' },
    home: { address: { city: 'Nairobi', street: 'Moi Avenue' } },
  });
  await expect(page.getByRole('listitem').filter({ hasText: verifier.url })).toHaveCount(6);
});

test('a verifier hears the same whether the user declines or has none, and nothing before that', async () => {
  const { ask, heard, stop } = await startDoor();
  const page = await click(ask({ credentials: [badge({ claims: [{ path: ['salary'] }] })] }));
  await expect(page.getByText('Staff badge (Salary)')).toBeVisible();
  await expectAccessible(page);
  expect(heard).toEqual([]);
  await wallet.reject();
  await click(ask(CITY));
  await wallet.reject();
  await stop();
  expect(heard).toEqual(['error=access_denied&state=s', 'error=access_denied&state=s']);
});

test('an expired request is refused with its cause, and a link waits for the unlock', async () => {
  const { link, session } = await verifier.ask(CITY, { expirationInSeconds: 1 });
  await wallet.lock();
  await expect.poll(async () => (await session()).expiresAt < new Date()).toBe(true);
  const page = await openLink(link);
  await submitPassword(page, wallet.password);
  await expect(wallet.approve()).rejects.toThrow(/expired/);
  await expectAccessible(page);
});

test('a request with a wrong audience or a broken chain, and a credential with a foreign or repeated disclosure, fail with their causes', async () => {
  const signed = await (
    await fetch(
      new URL((await verifier.ask(CITY, { prefix: 'x509_hash' })).link).searchParams.get('request_uri'),
    )
  ).text();
  const [header, claims] = signed.split('.', 2).map((part) => JSON.parse(Buffer.from(part, 'base64url')));
  header.x5c.push((await certificate('Desk Authority', { ca: true })).der);
  // Credo makes a request out to the address that it is served from, and these come by value.
  for (const [aud, cause] of [
    [claims.aud, 'made out to another wallet'],
    ['https://self-issued.me/v2', 'The certificate chain is broken'],
  ]) {
    const parts = [header, { ...claims, aud }].map((part) =>
      Buffer.from(JSON.stringify(part)).toString('base64url'),
    );
    const request = [...parts, signed.split('.')[2]].join('.');
    const prompt = await click(`openid4vp://?${new URLSearchParams({ request })}`);
    await expect(wallet.approve()).rejects.toThrow(cause);
    await prompt.close();
  }

  const files = await serveFiles();
  const { issue } = await sdJwtIssuer(files);
  const [sound, other] = [await issue(), await issue()];
  const page = await wallet.dashboard('/credentials');
  await button(page, 'Add credential').click();
  for (const [source, cause] of [
    [other, 'not one that its issuer signed'],
    [sound, 'a disclosure is repeated'],
  ]) {
    await page.getByLabel('Paste the credential').fill(`${sound}${source.split('~')[1]}~`);
    await button(page, 'Add').click();
    await expect(page.getByRole('alert')).toContainText(cause);
  }
  await files.stop();
});

test('the keys of a credential come back with a restore', async () => {
  await wallet.synced();
  const restored = await launch({ sandbox, phrase: wallet.phrase, providers: false });
  try {
    await restored.synced();
    const { link, seen } = await verifier.ask(CITY);
    await click(link, restored);
    await restored.approve();
    expect(await seen()).toEqual(ONLY_THE_CITY);
  } finally {
    await restored.close();
  }
});

test.describe('the Digital Credentials API', () => {
  /** Resolves the page. Its `outcome` is a promise of what the call gave. */
  async function ask(options) {
    const page = await openSite();
    await page.evaluate((given) => {
      window.stop_ = new AbortController();
      const get = () => navigator.credentials.get({ ...given, signal: stop_.signal });
      document.querySelector('button').addEventListener('click', () => {
        window.outcome ??= get().then(
          (credential) => ({ ...credential.toJSON(), isDigital: credential instanceof DigitalCredential }),
          ({ name, message }) => ({ name, message }),
        );
      });
    }, options);
    await page.getByRole('button').click();
    return page;
  }
  const isBrowsersOwn = async () =>
    /native code/.test(await (await openSite()).evaluate(() => String(navigator.credentials.get)));
  const digital = (protocol, data) => ({ digital: { requests: [{ protocol, data }] } });
  const outcomeIn = (page) => page.evaluate(() => outcome);

  async function turn(isOn) {
    const settings = await wallet.dashboard('/settings');
    await settings.getByRole('checkbox', { name: /^Answer sites that ask/ }).click();
    await expect.poll(isBrowsersOwn).toBe(!isOn);
    return settings;
  }

  test('is left alone until the user switches it on', async () => {
    expect(await isBrowsersOwn()).toBe(true);
    await expectAccessible(await turn(true));
  });

  for (const [protocol, options] of [
    ['openid4vp-v1-unsigned', () => ({ prefix: 'redirect_uri', responseMode: 'dc_api' })],
    [
      'openid4vp-v1-signed',
      () => ({ prefix: 'x509_hash', responseMode: 'dc_api.jwt', expectedOrigins: [site.url] }),
    ],
  ]) {
    test(`answers ${protocol}, for that origin alone`, async () => {
      const { data, verify } = await verifier.ask(CITY, options());
      const page = await ask(digital(protocol, data));
      const prompt = await wallet.nextPrompt();
      await prompt.getByText('Nairobi').waitFor();
      await expectAccessible(prompt);
      expect((await wallet.approve()).origin).toBe(site.url);
      const credential = await outcomeIn(page);
      expect(credential).toMatchObject({ type: 'digital', protocol, isDigital: true });
      expect(await verify(credential.data, site.url)).toEqual(ONLY_THE_CITY);
    });
  }

  test("gives an answer that is of no use for another origin's request, or for another nonce", async () => {
    const options = { prefix: 'redirect_uri', responseMode: 'dc_api' };
    const [asked, another] = [await verifier.ask(CITY, options), await verifier.ask(CITY, options)];
    const page = await ask(digital('openid4vp-v1-unsigned', asked.data));
    await wallet.approve();
    const { data } = await outcomeIn(page);
    for (const [{ verify, session }, origin, cause] of [
      [asked, 'https://thief.example', /aud/i],
      [another, site.url, /nonce/i],
    ]) {
      await expect(verify(data, origin)).rejects.toThrow();
      expect((await session()).errorMessage).toMatch(cause);
    }
  });

  test('tells a site nothing of why it got none', async () => {
    const request = async (query) =>
      digital(
        'openid4vp-v1-unsigned',
        (await verifier.ask(query, { prefix: 'redirect_uri', responseMode: 'dc_api' })).data,
      );
    for (const query of [CITY, { credentials: [badge({ claims: [{ path: ['salary'] }] })] }]) {
      const page = await ask(await request(query));
      await wallet.reject();
      expect(await outcomeIn(page)).toEqual({
        name: 'NotAllowedError',
        message: 'No credential was shared.',
      });
    }
  });

  test('passes passkeys through, and hands a request back to the browser if the user says so', async () => {
    const page = await openSite();
    // Only the browser itself words these refusals so.
    const passkey = await page.evaluate(() =>
      navigator.credentials.get({ publicKey: {} }).catch(({ message }) => message),
    );
    expect(passkey).toMatch(/Failed to execute 'get'.*challenge/);
    const { data } = await verifier.ask(CITY, { prefix: 'redirect_uri', responseMode: 'dc_api' });
    const asking = await ask({ ...digital('openid4vp-v1-unsigned', data), mediation: 'unknown' });
    const prompt = await wallet.nextPrompt();
    await Promise.all([prompt.waitForEvent('close'), button(prompt, 'Use another wallet').click()]);
    await asking.getByRole('button').click();
    expect((await outcomeIn(asking)).message).toMatch(/Failed to execute 'get'.*mediation/);
  });

  test('closes the prompt when the site gives up, and lets go when it is switched off', async () => {
    const { data } = await verifier.ask(CITY, { prefix: 'redirect_uri', responseMode: 'dc_api' });
    const page = await ask(digital('openid4vp-v1-unsigned', data));
    const prompt = await wallet.nextPrompt();
    await Promise.all([prompt.waitForEvent('close'), page.evaluate(() => stop_.abort())]);
    expect((await outcomeIn(page)).name).toBe('AbortError');
    await turn(false);
  });
});

test('a credential is issued after a sign-in', async () => {
  const page = await click((await issuer.offer({ signIn: true })).link);
  const signingIn = wallet.context
    .waitForEvent('page')
    .then((login) => login.getByRole('link', { name: 'Sign in as staff' }).click());
  await Promise.all([wallet.approve(), signingIn]);
  await expect(page.getByText(`Received from ${issuer.url}.`)).toBeVisible();
  await expect(cardsOn(page, 'Staff badge')).toHaveCount(2);
});

test('a credential that is revoked while the user looks at the request does not leave', async () => {
  const files = await serveFiles();
  const lists = await sdJwtIssuer(files);
  const page = await wallet.dashboard('/credentials');
  await lists.publishStatus(1, [0]);
  await button(page, 'Add credential').click();
  await page
    .getByLabel('Paste the credential')
    .fill(await lists.issue({ vct: 'Pass', ...lists.listedAt(0) }));
  await button(page, 'Add').click();
  await button(page, 'Done').click();
  await page.close();
  const wanted = {
    id: 'pass',
    format: 'dc+sd-jwt',
    meta: { vct_values: ['Pass'] },
    require_cryptographic_holder_binding: false,
  };
  const { ask, heard, stop } = await startDoor();
  const request = await click(ask({ credentials: [wanted] }));
  await request.getByRole('region', { name: 'Pass' }).waitFor();
  await lists.publishStatus(1, [1]);
  await expect(wallet.approve()).rejects.toThrow();
  await expect(request.getByRole('alert')).toHaveText(
    'Nothing was shared. The issuer has revoked the credential.',
  );
  await Promise.all([files.stop(), stop()]);
  expect(heard).toEqual([]);
});

test('Sphereon issues a credential from a pasted link and from a QR code, and verifies it', async () => {
  const sphereon = await startSphereon();
  const page = await wallet.dashboard('/credentials');
  await page.getByRole('link', { name: 'Open a link or QR code' }).click();
  await page.getByLabel('Link', { exact: true }).fill(`“${await sphereon.offer()}”`);
  await expectAccessible(page);
  await button(page, 'Continue').click();
  await wallet.approve();
  await click(await sphereon.ask());
  await wallet.approve();
  const screen = await openSite();
  await screen.setContent(`<div style="width: 500px">${renderSVG(await sphereon.offer())}</div>`);
  const buffer = await screen.locator('svg').screenshot();
  const form = await wallet.dashboard('/link');
  await form
    .getByLabel('image of the QR code')
    .setInputFiles({ name: 'code.png', mimeType: 'image/png', buffer });
  await wallet.approve().finally(sphereon.stop);
  await expect(cardsOn(form, 'Library card')).toHaveCount(2);
  expect(sphereon.seen.map(({ branch, reader }) => ({ branch, reader }))).toEqual([{ branch: 'Westlands' }]);
});

test("the sandbox's club gives a card, and its door sees only the level", async () => {
  const club = await wallet.context.newPage();
  await club.goto(sandbox.clubUrl);
  await expectAccessible(club);
  await club.getByRole('link', { name: 'Get a membership card' }).click();
  await wallet.approve();
  await club.getByRole('link', { name: 'Show it at the door' }).click();
  const page = await wallet.nextPrompt();
  await wallet.approve();
  await expect(page.getByRole('listitem')).toHaveText(['level: Gold']);
});
