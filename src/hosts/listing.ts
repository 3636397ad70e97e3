import { builtIn, builtInNames, type Settings } from './profile.js';
import { findProgram } from './programs.js';

export interface ProfileSummary {
  name: string;
  summary: string;
  /** Null when it is not on PATH. */
  program: string | null;
  keeps: string;
  support: 'tested' | 'untried' | 'refused';
}

function keeps({ save, replay, refuse }: Settings): string {
  if (refuse) return '-';
  return save ? 'save and replay' : replay ? 'replay' : 'Tcl state';
}

export function listProfiles(): ProfileSummary[] {
  return builtInNames()
    .map(builtIn)
    .map(({ name, settings }) => ({
      name,
      summary: settings.summary?.[0] ?? '',
      program: findProgram(settings.program![0]!) ?? null,
      keeps: keeps(settings),
      support: settings.refuse ? 'refused' : settings.untried ? 'untried' : 'tested',
    }));
}
