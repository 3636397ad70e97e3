# Runs the script's files and blocks, and runs saved frames again on a resume.

::tclrun::Module driver {
    uses {code variables commands failure process inputs stack checkpoint safepoint}
    public {
        Astray DriverOf Enter Forced ForgetBlocks Hold Next RaiseAgain Rebuild Remaining ReviseBatches RunFile
        OriginalErrorStack SourceInBlock Supersede WatchWaiting
    }
    stable {Await Inscope RunBinding RunCallback Source Vwait}
    settings {continuesAfterErrors needRewriting runsMainLoop sourceOptions sourcesGlobally}
}
