import { moduleFiles } from '../protocol/boot-script.js';
import { liveAgentFiles } from '../session/in-place.js';

export const AGENT_FILES = [...liveAgentFiles(), ...moduleFiles('debug/agent')];
