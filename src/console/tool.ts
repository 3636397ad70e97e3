// Finds out which tool a console belongs to. It needs no profile; with one, its checkpoints hold the tool's state too.
import { findHost, type Host, runningHost } from '../hosts/index.js';
import { builtIn, builtInNames, PROFILE_ENDING, profileFor, readProfile } from '../hosts/profile.js';
import type { Agent } from '../protocol/connection.js';

async function detectedName(agent: Agent): Promise<string | undefined> {
  const known = builtInNames().map(builtIn);
  const found = await agent.call(
    'FirstCommand',
    known.flatMap(({ settings }) => settings.detect ?? []),
  );
  return known.find(({ settings }) => settings.detect?.[0] === found)?.name;
}

/** `named` is what `--host` gave, in this call or in the console's first. It only chooses the profile. */
export async function toolOf(agent: Agent, executable: string, named: string | undefined): Promise<Host> {
  if (named?.endsWith(PROFILE_ENDING)) return runningHost(readProfile(named), named, executable);
  // A site's wrapper may be the only way to start the tool, so a profile's own program need not be on PATH.
  const name = named ?? (await detectedName(agent));
  const profile = profileFor(name ?? executable);
  if (named !== undefined && named !== executable && !profile) return findHost(named);
  // A shell finds a tool by its profile's name. Plain Tcl goes by its path, which tells its version.
  const spec = name ?? (profile && profile.name !== 'tclsh' ? profile.name : executable);
  return runningHost(profile, spec, executable);
}
