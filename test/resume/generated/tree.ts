import fc from 'fast-check';

/** A construct by name. `pick` chooses among its forms; it uses as many of its blocks as it needs. */
export type Statement = { id: number; kind: string; pick: number; blocks: Block[] };
/** A body. It prints a line on entry, which is the place where a stop can be made. */
export type Block = { id: number; statements: Statement[] };
export type Dice = (sides: number) => number;

export function dice(seed: number): Dice {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 2000 });
  let used = 0;
  return (sides) => numbers[used++ % numbers.length]! % sides;
}

const MAX_DEPTH = 6;

/** A tree of about `size` statements. `blockCounts` says how many blocks each kind has. */
export function growTree(roll: Dice, blockCounts: Record<string, number>, size: number): Block {
  const kinds = Object.keys(blockCounts);
  let ids = 0;
  const root: Block = { id: ids++, statements: [] };
  const open = [{ block: root, depth: 0 }];
  for (let count = 0; count < size; count++) {
    // Half the time one of the newest blocks, so that the tree gets deep.
    const { block, depth } = open[open.length - 1 - roll(roll(2) ? Math.min(3, open.length) : open.length)]!;
    const kind = kinds[roll(kinds.length)]!;
    const blocks = Array.from({ length: blockCounts[kind]! }, () => ({ id: ids++, statements: [] }));
    block.statements.splice(roll(block.statements.length + 1), 0, { id: ids++, kind, pick: roll(5040), blocks });
    if (depth < MAX_DEPTH) open.push(...blocks.map((block) => ({ block, depth: depth + 1 })));
  }
  return root;
}

/** Every tree that is one step smaller: a statement dropped, or replaced by what is inside it. */
export function* smallerTrees(block: Block): Generator<Block> {
  const replace = (index: number, ...others: Statement[]) => ({
    ...block,
    statements: block.statements.toSpliced(index, 1, ...others),
  });
  for (const [index, { blocks }] of block.statements.entries()) {
    yield replace(index);
    const inside = blocks.flatMap(({ statements }) => statements);
    if (inside.length > 0) yield replace(index, ...inside);
  }
  for (const [index, statement] of block.statements.entries()) {
    for (const [place, inner] of statement.blocks.entries()) {
      for (const smaller of smallerTrees(inner))
        yield replace(index, { ...statement, blocks: statement.blocks.with(place, smaller) });
    }
  }
}
