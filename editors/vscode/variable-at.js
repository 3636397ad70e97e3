/** `${name}`, or a name with perhaps a `$` before it and an index after it. */
const VARIABLE = /\$\{[^}]*\}|\$?(?:::)?\w+(?:::\w+)*(\((?:[^()\s]|\([^()\s]*\))*\))?/g;

/** The start and the end of the innermost variable at a column of a line. VS Code alone would take a single word. */
exports.variableAt = function variableAt(line, column) {
  for (const { 0: text, 1: index = '', index: start } of line.matchAll(VARIABLE)) {
    const end = start + text.length;
    if (column < start || column >= end) continue;
    const indexStart = end - index.length;
    const inner = column > indexStart ? variableAt(index, column - indexStart) : undefined;
    return inner && index[inner[0]] === '$' ? inner.map((at) => at + indexStart) : [start, end];
  }
  return undefined;
};
