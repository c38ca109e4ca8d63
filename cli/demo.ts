import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { runJourney } from '../sandbox/journey.ts';
import { ensureChromium } from '../scripts/find-chromium.js';
import { startSandbox } from '../sdk/testing/sandbox.ts';

export async function demo(args: string[]): Promise<void> {
  const { screenshots } = parseArgs({ args, options: { screenshots: { type: 'string' } } }).values;
  ensureChromium();
  const sandbox = await startSandbox();
  await runJourney(sandbox, async ({ step, summary, page }) => {
    console.log(`${step}. ${summary}`);
    if (screenshots) await page.screenshot({ path: join(screenshots, `step-${step}.png`) });
  }).finally(sandbox.stop);
  console.log('The journey passed.');
}
