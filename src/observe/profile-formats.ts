import { pathToFileURL } from 'node:url';
import type { ProfileNode } from '../../checkpoints/format.js';
import { place } from '../inspect/runs.js';
import { table } from '../inspect/table.js';
import { duration } from '../inspect/timing.js';
import { abridge } from '../visible.js';

const MOST_SAMPLES = 50_000;
const MOST_ROWS = 16;

function childrenOf(nodes: ProfileNode[]): number[][] {
  const children = nodes.map((): number[] => []);
  nodes.forEach(({ parent }, index) => children[parent]?.push(index));
  return children;
}

/** Parents before their children, and each subtree in one stretch. */
function depthFirst(children: number[][]): number[] {
  const order: number[] = [];
  for (const pending = [0]; pending.length > 0;) {
    order.push(pending.pop()!);
    for (const child of children[order.at(-1)!]!.toReversed()) pending.push(child);
  }
  return order;
}

/** V8's format holds samples, and viewers take them to be evenly spaced, so each node gets its share of them. */
export function cpuProfile(nodes: ProfileNode[], started: number): object {
  const children = childrenOf(nodes);
  const idOf = (index: number): number => index + 2;
  const interval = Math.max(Math.ceil(nodes.reduce((sum, { time }) => sum + time, 0) / MOST_SAMPLES), 1);
  const samples: number[] = [];
  const hits: number[] = [];
  let owed = 0;
  for (const index of depthFirst(children)) {
    owed += nodes[index]!.time;
    for (hits[index] = 0; owed >= interval / 2; owed -= interval, hits[index]++) samples.push(idOf(index));
  }
  const scriptIds = [...new Set([undefined, ...nodes.map(({ file }) => file)])];
  const frame = ({ name, file, line = 0 }: Partial<ProfileNode>): object => {
    return {
      functionName: name,
      scriptId: String(scriptIds.indexOf(file)),
      url: file ? pathToFileURL(file).href : '',
      lineNumber: line - 1,
      columnNumber: file ? 0 : -1,
    };
  };
  return {
    nodes: [
      { id: 1, callFrame: frame({ name: '(root)' }), hitCount: 0, children: [idOf(0)] },
      ...nodes.map((node, index) => ({
        id: idOf(index),
        callFrame: frame(node),
        hitCount: hits[index],
        children: children[index]!.map(idOf),
      })),
    ],
    startTime: started * 1000,
    endTime: started * 1000 + samples.length * interval,
    samples,
    timeDeltas: samples.map((_, index) => (index === 0 ? 0 : interval)),
  };
}

/** Calls, own time and total time. A recursive proc's total counts its outermost calls only. */
export function profileTable(nodes: ProfileNode[]): string[] {
  const totals = nodes.map(({ time }) => time);
  for (let index = nodes.length - 1; index > 0; index--) totals[nodes[index]!.parent]! += totals[index]!;
  const keys = nodes.map(({ name, file }) => `${name}\0${file}`);
  const sums = new Map<string, ProfileNode & { total: number }>();
  nodes.forEach((node, index) => {
    const sum = sums.get(keys[index]!) ?? { ...node, calls: 0, time: 0, total: 0 };
    let outer = node.parent;
    while (outer >= 0 && keys[outer] !== keys[index]) outer = nodes[outer]!.parent;
    sums.set(keys[index]!, {
      ...sum,
      calls: sum.calls + node.calls,
      time: sum.time + node.time,
      total: sum.total + (outer < 0 ? totals[index]! : 0),
    });
  });
  const ranked = [...sums.values()].filter(({ name }) => name !== '(coroutine)').sort((a, b) => b.time - a.time);
  // A tool's commands may all be thin wrappers of one, so total time earns a row too.
  const chosen = new Set(ranked.slice(0, MOST_ROWS / 2));
  for (const sum of ranked.toSorted((a, b) => b.total - a.total)) if (chosen.size < MOST_ROWS) chosen.add(sum);
  const rows = ranked
    .filter((sum) => chosen.has(sum))
    .map(({ name, file, line = 0, calls, time, total }) => {
      return [
        abridge(name, 50),
        String(calls),
        duration(time / 1000),
        duration(total / 1000),
        file ? place({ file, line }) : '',
      ];
    });
  return [
    ...table([['name', 'calls', 'own', 'total', 'defined at'], ...rows]),
    ...(ranked.length > MOST_ROWS ? [`and ${ranked.length - MOST_ROWS} more`] : []),
  ];
}
