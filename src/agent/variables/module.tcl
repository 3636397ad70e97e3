# Variables as records: scalars, arrays, links and their traces, and the transient ones that stay off the disk.

::tclrun::Module variables {
    uses {code}
    public {
        AddTraces AddTransient ChangeValues DistrustArrays ExecutionCallback ExpectTransient
        HeldValues Hold HoldWrites NamesOfHeld
        ForgetArrays IsSecret IsTransient LevelRecord LevelRecords LinkRecord Linked MaskedValues MayHaveLinked
        NamespaceVariables NoteOldStyleCallback NoteSecret NoticeLinks ReadSection RestoreVariables ScriptTraces Secrets
        Settled TargetIfLink TellSecrets TraceCommands TracesAt VariableTraced WatchLinkers WithSectionsRead
        WithoutSecrets WithoutTransients
    }
    readable {transients}
    settings {defersArrays sectionFilter sectionPaths}
}
