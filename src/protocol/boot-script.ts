// Joins the agent's Tcl files into the one script that a host is given.
import { readdirSync, readFileSync } from 'node:fs';
import { assetPath, IS_BUILT } from '../assets.js';
import { quote } from '../tcl/list.js';

/** The folders of src/agent. Each module comes after those that it uses. */
const MODULES = [
  'core',
  'code',
  'variables',
  'copies',
  'commands',
  'failure',
  'process',
  'inputs',
  'stack',
  'checkpoint',
  'safepoint',
  'driver',
  'script',
  'questions',
  'fork',
  'libraries',
  'main',
];

const DECLARATION = 'module.tcl';

/** The files of a module's folder under src. The declaration comes first; the rest only define things. */
export function moduleFiles(folder: string): string[] {
  const others = readdirSync(assetPath(folder)).filter((name) => name.endsWith('.tcl') && name !== DECLARATION);
  return [DECLARATION, ...others].map((name) => assetPath(`${folder}/${name}`));
}

/** The build joins the modules into this one file, which is much quicker to read. */
export const JOINED_AGENT = 'agent.tcl';

export function agentFiles(): string[] {
  return MODULES.flatMap((name) => moduleFiles(`agent/${name}`));
}

/** Defines the agent. `extraFiles` come from the host and from extensions. */
export function agentScript(extraFiles: string[]): Buffer {
  const own = IS_BUILT ? [assetPath(JOINED_AGENT)] : agentFiles();
  return Buffer.concat([...own, ...extraFiles].map((path) => readFileSync(path)));
}

/** Also starts it on the FIFOs in `folder`. */
export function bootScript(folder: string, extraFiles: string[]): Buffer {
  return Buffer.concat([agentScript(extraFiles), Buffer.from(`\n::tclrun::main::Start ${quote(folder)}\n`)]);
}
