import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../../server/package-path.ts';

function skewClock(skew) {
  const RealDate = Date;
  const now = () => RealDate.now() + skew;
  globalThis.Date = new Proxy(RealDate, {
    construct: (_, args) => new RealDate(...(args.length > 0 ? args : [now()])),
    get: (_, name) => (name === 'now' ? now : RealDate[name]),
  });
}

/** A copy of the build whose worker and bridge find the clock wrong, at every start. */
export function buildWithClock(skew) {
  const folder = mkdtempSync(join(tmpdir(), 'bearer-skewed-'));
  cpSync(packagePath('.output/chrome-mv3'), folder, { recursive: true });
  for (const name of ['background.js', 'content-scripts/bridge.js']) {
    const script = join(folder, name);
    writeFileSync(script, `(${skewClock})(${skew});\n${readFileSync(script, 'utf8')}`);
  }
  return folder;
}
