/** A name as seen from a namespace, made absolute. */
export function qualify(namespace: string, name: string): string {
  if (!name.includes(':')) return namespace === '::' ? `::${name}` : `${namespace}::${name}`;
  return (name.startsWith('::') ? name : `${namespace}::${name}`).replace(/:{2,}/g, '::').replace(/(?<=.)::$/, '');
}

export function parentOf(name: string): string {
  return name.slice(0, name.lastIndexOf('::')) || '::';
}

export function tailOf(name: string): string {
  return name.split('::').at(-1) ?? name;
}

/** A variable's name as the array and the `(index)`, which is empty for a scalar. */
export function splitElement(name: string): [string, string] {
  const open = name.endsWith(')') ? name.indexOf('(') : -1;
  return open < 0 ? [name, ''] : [name.slice(0, open), name.slice(open)];
}
