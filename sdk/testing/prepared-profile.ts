// A browser profile in which the extension has been installed and started once, and nothing else. It holds
// no phrase, so the wallets that are made in its copies have nothing in common.
import { rmSync } from 'node:fs';
import { cp, mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type BrowserOptions, closeWelcomeTab, openBrowser, type WalletBrowser } from './browser.ts';

const prepared = new Map<string | undefined, Promise<string>>();

async function prepare(extensionDir: string | undefined): Promise<string> {
  const profileDir = await mkdtemp(join(tmpdir(), 'bearer-prepared-'));
  process.once('exit', () => rmSync(profileDir, { recursive: true, force: true }));
  await (await openBrowser({ profileDir, extensionDir })).close();
  return profileDir;
}

/** Prepares the profile, once for each process and build. */
export function preparedProfile(extensionDir?: string): Promise<string> {
  const profile = prepared.get(extensionDir) ?? prepare(extensionDir);
  prepared.set(extensionDir, profile);
  profile.catch(() => prepared.delete(extensionDir));
  return profile;
}

/** Opens a browser on a temporary copy of the prepared profile. */
export async function openPreparedBrowser(options: BrowserOptions): Promise<WalletBrowser> {
  const source = await preparedProfile(options.extensionDir);
  const profileDir = await mkdtemp(join(tmpdir(), 'bearer-profile-'));
  const remove = (): void => rmSync(profileDir, { recursive: true, force: true, maxRetries: 5 });
  try {
    await cp(source, profileDir, { recursive: true });
    const browser = await openBrowser({ ...options, profileDir });
    // Chromium installs an unpacked extension anew at each start.
    await closeWelcomeTab(browser.context).catch(async (error: unknown) => {
      await browser.close();
      throw error;
    });
    return { ...browser, close: () => browser.close().finally(remove) };
  } catch (error) {
    remove();
    throw error;
  }
}
