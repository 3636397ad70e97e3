import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PROJECT } from '../support/index.js';

/** A part imports only from its own layer and those below. */
const LAYERS = [
  ['commands', 'src/index'],
  ['src/cli'],
  ['src/console'],
  ['src/debug', 'src/keep-alive', 'src/observe'],
  ['src/session'],
  ['src/state'],
  ['src/plan'],
  ['src/instrument', 'src/hosts', 'src/inspect'],
  ['src/protocol', 'checkpoints'],
  ['src/tcl', 'terminal'],
  [
    'src/assets',
    'src/checkpoint-policy',
    'src/nearest',
    'src/own-command',
    'src/refusal',
    'src/reporter',
    'src/temporary',
    'src/visible',
  ],
];

const files = ['commands', 'checkpoints', 'src'].flatMap((top) =>
  readdirSync(join(PROJECT, top), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(top, name)),
);
/** The files of src/cli that anything may write to the user with. */
const TERMINAL = /^src\/cli\/(colour|foreground-job|offers|output|shell-words)\.ts$/;
const partOf = (file: string) => (TERMINAL.test(file) ? 'terminal' : /^(?:src\/)?[\w-]+/.exec(file)![0]);
const layerOf = (file: string) => LAYERS.findIndex((parts) => parts.includes(partOf(file)));

function importsOf(file: string) {
  const matches = readFileSync(join(PROJECT, file), 'utf8').matchAll(/(?:from |import\(?\s*)'(\.[^']+)\.js'/g);
  return [...matches].map(([, path]) => join(dirname(file), `${path}.ts`));
}

/** Each circle of imports that a depth-first walk closes, as the files on it. */
function circlesIn(graph: Map<string, string[]>) {
  const circles: string[] = [];
  const done = new Set<string>();
  function visit(file: string, path: string[]) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
    else if (!done.has(file)) {
      for (const target of graph.get(file) ?? []) visit(target, [...path, file]);
      done.add(file);
    }
  }
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

test('no files import each other in a circle, not even for types', () => {
  assert.equal(circlesIn(new Map(Object.entries({ a: ['b'], b: ['c'], c: ['b'] }))), ['b -> c -> b']);
  assert.equal(circlesIn(new Map(files.map((file) => [file, importsOf(file)]))), []);
});

test('every part has a layer', () => {
  assert.equal(
    files.filter((file) => layerOf(file) < 0),
    [],
  );
});

test('imports run one way', () => {
  const edges = files.flatMap((file) => importsOf(file).map((target) => [file, target] as const));
  assert.ok(edges.length > files.length);
  assert.equal(
    edges.filter(([file, target]) => layerOf(target) < layerOf(file)),
    [],
  );
  const between = new Set(
    edges
      .map((edge) => edge.map(partOf))
      .filter(([from, to]) => from !== to)
      .map(String),
  );
  assert.equal(
    [...between].filter((pair) => between.has(String(pair.split(',').reverse()))),
    [],
  );
});

test.run();
