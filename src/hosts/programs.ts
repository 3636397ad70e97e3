import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}

/** The full path of what a shell would run. */
export function findProgram(name: string, { PATH = '' } = process.env): string | undefined {
  return (name.includes('/') ? [resolve(name)] : PATH.split(delimiter).map((folder) => resolve(folder, name))).find(
    isProgram,
  );
}

/** A standard program that tclrun itself needs. It is found even when the user's PATH holds only their tools. */
export function systemProgram(name: string): string {
  return findProgram(name) ?? [`/usr/bin/${name}`, `/bin/${name}`].find(isProgram) ?? name;
}

export function isTclrun(program: string): boolean {
  return /(?:^|\/)tclrun(?:\.js)?$/.test(program);
}
