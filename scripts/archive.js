// Packs the built tclrun and the Node that runs this into one archive, for machines with no Node, root or network.
// The optional argument names the archive, and its ending chooses the compression.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { nodeNotice, NOTICES_FILE } from './notices.js';
import { fail, ROOT } from './set-up.js';

const { version, files } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const NAME = `tclrun-${version}-${process.platform}-${process.arch}`;
const USE_OFFICIAL_NODE = 'Run this with a Node from nodejs.org, which nvm also installs.';

function checkNode() {
  if (process.platform !== 'linux')
    fail('The archive is for Linux, and holds the Node that builds it. Build it there.');
  const borrowed = Object.entries(process.config.variables).filter(
    ([name, value]) => name.startsWith('node_shared') && String(value) === 'true',
  );
  if (borrowed.length > 0)
    fail(`${process.execPath} needs libraries that other machines may not have. ${USE_OFFICIAL_NODE}`);
  if (!nodeNotice())
    fail(`The licence of ${process.execPath} is not beside it, and must go with it. ${USE_OFFICIAL_NODE}`);
}

/** The folders are those of a prefix such as ~/.local, so `man` and the shells find their files by the usual rules. */
function layOut(top) {
  const built = (name) => readFileSync(join(ROOT, 'dist', name), 'utf8');
  const copy = (from, to) => cpSync(resolve(ROOT, from), join(top, to), { recursive: true, dereference: true });
  for (const name of ['package.json', 'README.md', ...files.filter((each) => !each.startsWith('!'))])
    copy(name, `lib/tclrun/${name}`);
  for (const name of files.filter((each) => each.startsWith('!')))
    rmSync(join(top, 'lib/tclrun', name.slice(1)), { recursive: true, force: true });
  copy(process.execPath, 'lib/node');
  copy('scripts/archive-launcher.sh', 'bin/tclrun');
  chmodSync(join(top, 'bin/tclrun'), 0o755);
  copy('dist/tclrun.1', 'share/man/man1/tclrun.1');
  copy('dist/cli/completion/tclrun.bash', 'share/bash-completion/completions/tclrun');
  copy('dist/cli/completion/tclrun.zsh', 'share/zsh/site-functions/_tclrun');
  copy('dist/cli/completion/tclrun.fish', 'share/fish/vendor_completions.d/tclrun.fish');
  writeFileSync(join(top, NOTICES_FILE), built(NOTICES_FILE) + nodeNotice());
}

/** A first run leaves compiled code that speeds up every later start. Users of a shared install could not write it. */
function warmUp(top, folder) {
  writeFileSync(join(folder, 'first.tcl'), 'set a 1\n');
  spawnSync(join(top, 'bin/tclrun'), ['first.tcl', '--store', 'store'], { cwd: folder, stdio: 'ignore' });
}

checkNode();
const archive = resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? `${NAME}.tar.gz`);
const folder = mkdtempSync(join(tmpdir(), 'tclrun-archive-'));
try {
  layOut(join(folder, NAME));
  warmUp(join(folder, NAME), folder);
  mkdirSync(dirname(archive), { recursive: true });
  const forEveryone = ['--owner=0', '--group=0', '--numeric-owner', '--mode=u+w,go-w,a+rX'];
  execFileSync('tar', [...forEveryone, '--force-local', '-caf', archive, '-C', folder, NAME], { stdio: 'inherit' });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
console.log(archive);
