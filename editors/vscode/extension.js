const { dirname } = require('node:path');
const vscode = require('vscode');

/** Without a launch.json, debugs the open file. */
function resolveDebugConfiguration(folder, configuration) {
  const file = vscode.window.activeTextEditor?.document.fileName;
  const cwd = folder?.uri.fsPath ?? (file && dirname(file));
  return configuration.type
    ? { cwd, ...configuration }
    : { type: 'tclrun', request: 'launch', name: 'Debug this script', program: file, cwd, ...configuration };
}

function createDebugAdapterDescriptor() {
  return new vscode.DebugAdapterExecutable(vscode.workspace.getConfiguration('tclrun').get('path'), ['dap']);
}

exports.activate = ({ subscriptions }) => {
  subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider('tclrun', { resolveDebugConfiguration }),
    vscode.debug.registerDebugAdapterDescriptorFactory('tclrun', { createDebugAdapterDescriptor }),
  );
};
