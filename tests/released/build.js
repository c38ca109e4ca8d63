// Builds a released commit in .output/released, with that commit's own dependencies.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';

const COMMIT = '8f66b3a';
const FOLDER = '.output/released';

if (!existsSync(`${FOLDER}/dist/testing.js`)) {
  mkdirSync(FOLDER, { recursive: true });
  execSync(`git archive ${COMMIT} | tar -x -C ${FOLDER}`, { stdio: 'inherit' });
  execSync('npm ci --ignore-scripts && npm run build', { cwd: FOLDER, stdio: 'inherit' });
}
