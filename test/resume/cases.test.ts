// Every script in test/cases must obey the rule. CASE=text runs only those whose name holds that text.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { assertFileResumesLikeTclsh, PROJECT, twoAtATime } from '../support/index.js';

const test = suite('cases');
const check = twoAtATime(test);

for (const kind of ['state', 'nested']) {
  const folder = path.join(PROJECT, 'test', 'cases', kind);
  for (const name of readdirSync(folder)) {
    if (!name.endsWith('.tcl') || !`${kind}/${name}`.includes(process.env.CASE ?? '')) continue;
    check(`${kind}/${name}`, async () => {
      const { stderr } = await assertFileResumesLikeTclsh(name, (box) => box.copy(folder));
      // A stop that is put off gives the same output, so each case must name the obstacles that it expects.
      const expected =
        /^# In the way: (.*)$/m.exec(readFileSync(path.join(folder, name), 'utf8'))?.[1].split('; ') ?? [];
      assert.equal(
        Array.from(stderr.matchAll(/Cannot stop under (.*?): /g), (match) => match[1]),
        expected,
      );
    });
  }
}

test.run();
