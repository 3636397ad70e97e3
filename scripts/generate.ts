// Writes oclif.manifest.json, which help is made from, and docs/commands.md. With --check, fails when one is stale.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Plugin } from '@oclif/core';
import { commandsPage } from './commands-page.js';

const root = fileURLToPath(new URL('..', import.meta.url));
execFileSync(process.execPath, [join(root, 'scripts/build.js')], { stdio: 'inherit' });
const plugin = new Plugin({
  root,
  type: 'core',
  ignoreManifest: true,
  errorOnManifestCreate: true,
  respectNoCacheDefault: true,
});
await plugin.load();

const files = {
  'oclif.manifest.json': `${JSON.stringify(plugin.manifest, null, 2)}\n`,
  'docs/commands.md': commandsPage(plugin.manifest.commands),
};

for (const [name, text] of Object.entries(files)) {
  const path = join(root, name);
  if (!process.argv.includes('--check')) writeFileSync(path, text);
  else if (!existsSync(path) || readFileSync(path, 'utf8') !== text) {
    console.error(`${name} is stale. Run \`npm run manifest\` and commit it.`);
    process.exitCode = 1;
  }
}
