// What Linux tells about running processes. Other systems give nothing here.
import { readdirSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { orNothing } from '../../checkpoints/disk.js';

export interface ProcessStat {
  pid: number;
  name: string;
  parent: number;
  group: number;
  /** One bit for each signal that it has a handler for. */
  handledSignals: number;
  ignoredSignals: number;
}

/** In /proc/PID/stat, counted from the field after the state. */
const FIELDS = { parent: 0, group: 1, ignoredSignals: 29, handledSignals: 30 };

export function readProc(path: string): string {
  return orNothing(() => readFileSync(`/proc/${path}`, 'latin1')) ?? '';
}

export function allPids(): number[] {
  return (orNothing(() => readdirSync('/proc')) ?? []).map(Number).filter(Number.isInteger);
}

/** Nothing for a process that has ended. */
export function statOf(pid: number): ProcessStat | undefined {
  const [, name, rest = ''] = /^\d+ \((.*)\) [^Z] (.*)/s.exec(readProc(`${pid}/stat`)) ?? [];
  if (name === undefined) return undefined;
  const fields = rest.split(' ');
  const field = (key: keyof typeof FIELDS): number => Number(fields[FIELDS[key]]);
  return {
    pid,
    name,
    parent: field('parent'),
    group: field('group'),
    handledSignals: field('handledSignals'),
    ignoredSignals: field('ignoredSignals'),
  };
}

export function descendantsOf(ancestor: number): ProcessStat[] {
  const all = allPids().flatMap((pid) => statOf(pid) ?? []);
  const below = (pid: number): ProcessStat[] =>
    all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...below(child.pid)]);
  return below(ancestor);
}

export function outlives({ handledSignals, ignoredSignals }: ProcessStat, signal: NodeJS.Signals): boolean {
  return ((handledSignals | ignoredSignals) & (1 << (constants.signals[signal] - 1))) !== 0;
}
