export * from './background.js';
export * from './cases.js';
export * from './oracle.js';
export * from './parallel.js';
export * from './scratch.js';
export * from './tcl-version.js';
