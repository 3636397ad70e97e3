import { moduleFiles } from '../protocol/boot-script.js';

export const AGENT_FILES = moduleFiles('debug/agent');
