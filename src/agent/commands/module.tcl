# Commands as records: procs, aliases, imports, ensembles, TclOO objects, namespaces and packages.

::tclrun::Module commands {
    uses {code variables}
    public {
        AddNatives AfterForeign AliasTarget AllObjects BeforeDefine BeforeForeign CommandChanged CommandTraces Commands
        CountObjectsExactly CreateObjects DefineObjects DefineSide DescribeClass DescribeProc DescribeSide ForgetIndexes
        ForgetSurveys LoadLibraries Objects Packages PlanObjectNumbers ProcCount ResetForeignNames RestoreCommands
        RestoreEnvironmentCopy RestoreLateImports RestoreNamespaceSettings RestorePackages RestoreSnit RestoreTraces
        SnitMacros SortCommands SettleProcs SwitchForIndexes Unwatched UnwatchIfNew WatchCommands
        WithoutEnvironmentCopy NoteDefined
    }
    stable {LostCommand Trace}
    readable {foreignNames libraries objectCount tracedCommands}
    settings {handlePattern}
}
