import { constructs, PRELUDE, type Scope } from './constructs.js';
import { type Block, type Dice, growTree } from './tree.js';

export type Program = { files: Record<string, string>; computedSites: Set<number> };

export function randomTree(roll: Dice, size: number) {
  return growTree(
    roll,
    Object.fromEntries(
      Object.entries(constructs)
        .filter(([, { forms }]) => forms.length > 0)
        .map(([kind, { blocks }]) => [kind, blocks]),
    ),
    size,
  );
}

/** How the line starts that block `site` prints on entry. */
export const siteCommand = (site: number) => `puts "site ${site} visit`;

/** Writes a tree as main.tcl and the files it sources. `marker` gives what comes before a site's line. */
export function writeProgram(root: Block, marker: (site: number) => string = () => ''): Program {
  const files: Record<string, string> = {};
  const definitions: string[] = [];
  const sites: number[] = [];
  const computedSites = new Set<number>();

  function writeBlock({ id, statements }: Block, scope: Scope): string {
    sites.push(id);
    if (scope.computed) computedSites.add(id);
    const state = ['v', '::ticks', ...scope.variables].map((name) => `$${name}`).join(' ');
    const lines = [marker(id), `${siteCommand(id)} [incr ::visits(${id})]: ${state} [info level] [namespace current]"`];
    for (const { id, kind, pick, blocks } of statements) {
      const { forms } = constructs[kind]!;
      const block = (index: number, changes = {}) => writeBlock(blocks[index]!, { ...scope, ...changes });
      const file = (name: string, index: number, changes = {}) => void (files[name] = block(index, changes));
      lines.push(forms[pick % forms.length]!({ id, scope, block, file, define: (text) => definitions.push(text) }));
    }
    lines.push(`set v [expr {($v * 31 + ${id}) % 9973}]`);
    return `\n${lines.filter(Boolean).join('\n')}\n`;
  }

  const body = writeBlock(root, { variables: [] });
  const visits = `array set visits {${sites.map((site) => `${site} 0`).join(' ')}}`;
  const summary = 'puts [list $v $ticks $space::calls [expr {rand()}] [array get table]]\n';
  files['main.tcl'] = [PRELUDE, visits, ...definitions, body + summary].join('\n');
  return { files, computedSites };
}
