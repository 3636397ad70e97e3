/** Where tclrun's own messages go. */
export interface Reporter {
  note(text: string): void;
  /** Shown even under --quiet. */
  error(text: string): void;
}
