// Every script in test/cases must obey the rule. CASE=text runs only those whose name holds that text.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { assertFileResumesLikeTclsh, copyCase, readCase, runnableCases, twoAtATime } from '../support/index.js';

const test = suite('cases');
const check = twoAtATime(test);

for (const kind of ['state', 'nested']) {
  for (const name of runnableCases(kind)) {
    check(`${kind}/${name}`, async () => {
      const { stderr } = await assertFileResumesLikeTclsh(name, (box) => copyCase(box, kind, name));
      // A stop that is put off gives the same output, so each case must name the obstacles that it expects.
      const expected = /^# In the way: (.*)$/m.exec(readCase(kind, name))?.[1].split('; ') ?? [];
      assert.equal(
        Array.from(stderr.matchAll(/Cannot stop under (.*?): /g), (match) => match[1]),
        expected,
      );
    });
  }
}

test.run();
