import { Flags } from '@oclif/core';

/** Spread the ones that a command takes into its `flags`. */
export const storeFlag = {
  store: Flags.string({
    summary: 'The folder that keeps the runs. Default: .tclrun',
    helpValue: 'DIR',
    env: 'TCLRUN_STORE',
  }),
};

export const jsonFlag = { json: Flags.boolean({ summary: 'Print JSON.' }) };

export const quietFlag = { quiet: Flags.boolean({ char: 'q', summary: 'No messages but errors.' }) };

export const encodingFlag = {
  encoding: Flags.string({ summary: "The script's encoding, by its Tcl name.", helpValue: 'NAME' }),
};

/** For commands that have no use for them, so that an alias or a wrapper can give them to every command. */
export const idleFlags = { store: Flags.string({ hidden: true }), quiet: Flags.boolean({ char: 'q', hidden: true }) };
