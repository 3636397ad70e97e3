# What is known of an error while it unwinds.

::tclrun::Module failure {
    uses {code variables}
    public {FailTraced FailureFrames KeepingErrors NoteEveryError NoteStep PlainLocals RenewErrorAllowance WatchErrors}
}
