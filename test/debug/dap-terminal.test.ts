import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { type Background, twoAtATime } from '../support/index.js';
import { editorOf, failure, threadId } from './editor.js';

const check = twoAtATime(test);
const launch = { program: 'main.tcl', console: 'integratedTerminal', env: { WORD: 'hi' } };

/** An editor whose terminal is a real one. */
async function editorWithTerminal(script: string) {
  const { editor, adapter } = await editorOf(script);
  const opened = new Promise<Background>((resolve) =>
    editor.on('runInTerminal', (request) => {
      const {
        cwd,
        args: [program, ...args],
      } = request.arguments;
      resolve(editor.box.terminal(args, { program, cwd }));
      editor.answer(request, { success: true });
    }),
  );
  return { editor, adapter, opened };
}

check("a script reads the editor's terminal, and stops at breakpoints that were set before the launch", async () => {
  const { editor, adapter, opened } = await editorWithTerminal(
    'puts "name? [exec sh -c {test -t 0 && echo tty} </dev/tty]"\nset name [gets stdin]\nputs "$env(WORD) $name"\n',
  );
  const [{ id }] = await editor.breakAt({ line: 3 });
  await Promise.all([editor.launchRequest(launch), editor.configurationDoneRequest()]);
  const terminal = await opened;
  await terminal.waitFor('name? tty');
  const { hitBreakpointIds } = await editor.stopAfter(async () => terminal.send('Ada\r'));
  assert.equal(hitBreakpointIds, [id]);
  assert.is((await editor.evaluate('name')).result, 'Ada');
  assert.is(await editor.exitAfter(() => editor.continueRequest({ threadId })), 0);
  await terminal.waitFor('hi Ada');
  assert.equal([(await adapter).exitCode, (await terminal.ended).exitCode], [0, 0]);
});

check('Ctrl-C in that terminal pauses, and the run is saved when the editor dies', async () => {
  const { editor, adapter, opened } = await editorWithTerminal('puts go\nwhile 1 {after 5}\n');
  await editor.run(launch);
  const terminal = await opened;
  await terminal.waitFor('go');
  assert.is((await editor.stopAfter(async () => terminal.send('\x03'))).reason, 'pause');
  adapter.stdin.end();
  await Promise.all([adapter, terminal.ended]);
  assert.is((await editor.box.json(['status'])).runs[0].status, 'paused');
});

check('a terminal that cannot be opened refuses the launch, and another launch still works', async () => {
  const { editor } = await editorOf('puts ran\n');
  editor.on('runInTerminal', (request) => editor.answer(request, { success: false, message: 'no shell' }));
  assert.match(await failure(editor.launchRequest(launch)), 'no shell');
  assert.match(await failure(editor.launchRequest({ ...launch, console: 'xterm' })), 'integratedTerminal');
  assert.is(await editor.exitAfter(() => editor.run({ program: 'main.tcl' })), 0);
});

test.run();
