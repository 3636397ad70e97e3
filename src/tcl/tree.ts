/** Offsets count UTF-16 units of the text that was parsed; `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export interface VariableSubstitution extends Span {
  kind: 'variable';
  /** The substitutions inside `$name(...)`. */
  index: Substitution[];
}

export interface CommandSubstitution extends Span {
  kind: 'command';
  commands: Command[];
}

export type Substitution = VariableSubstitution | CommandSubstitution;

/** The span covers the braces or quotes, but not a leading `{*}`. */
export interface Word extends Span {
  form: 'bare' | 'quoted' | 'braced';
  expand: boolean;
  substitutions: Substitution[];
  /** Kept by `literal`, which is asked for the same word many times. */
  value?: string;
  /** Kept by `scriptIn`. */
  script?: Command[];
}

export interface CommentMarker {
  name: 'pause' | 'checkpoint' | 'bp';
  label: string;
}

/** The span runs from the first word to the last. */
export interface Command extends Span {
  words: Word[];
  /** Where the terminator stands. Tcl quotes a command up to here in traces. */
  terminator: number;
  /** Set on a `# tclrun: pause` comment, which has no words and takes no number. */
  marker?: CommentMarker;
  /** Set on a command that does not parse. It has no words and takes the rest of the text. */
  error?: { message: string; incomplete: boolean };
}
