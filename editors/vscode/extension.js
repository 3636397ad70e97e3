const { dirname } = require('node:path');
const vscode = require('vscode');
const { variableAt } = require('./variable-at.js');

/** Without a launch.json, debugs the open file. */
function resolveDebugConfiguration(folder, configuration) {
  const file = vscode.window.activeTextEditor?.document.fileName;
  const cwd = folder?.uri.fsPath ?? (file && dirname(file));
  return configuration.type
    ? { cwd, ...configuration }
    : {
        type: 'tclrun',
        request: 'launch',
        name: 'Debug this script',
        program: file,
        cwd,
        console: 'integratedTerminal',
        ...configuration,
      };
}

function createDebugAdapterDescriptor() {
  return new vscode.DebugAdapterExecutable(vscode.workspace.getConfiguration('tclrun').get('path'), ['dap']);
}

function provideEvaluatableExpression(document, { line, character }) {
  const [start, end] = variableAt(document.lineAt(line).text, character) ?? [];
  return end && new vscode.EvaluatableExpression(new vscode.Range(line, start, line, end));
}

exports.activate = ({ subscriptions }) => {
  subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider('tclrun', { resolveDebugConfiguration }),
    vscode.debug.registerDebugAdapterDescriptorFactory('tclrun', { createDebugAdapterDescriptor }),
    vscode.languages.registerEvaluatableExpressionProvider('tcl', { provideEvaluatableExpression }),
  );
};
