# What is known of an error while it unwinds.

::tclrun::Module failure {
    uses {code variables}
    public {
        ErrorStateBefore FailTraced FailureFrames KeepingErrors MissError NoteEveryError NoteStep PlainLocals
        RenewErrorAllowance SpendErrorAllowance WatchErrors
    }
    readable {errorCount errorsLeft escapedErrors missedErrors}
}
