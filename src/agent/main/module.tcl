# Starts the agent, and runs the main script.

::tclrun::Module main {
    uses {code commands failure process inputs stack checkpoint safepoint driver script}
    public {Evaluate Finish Install Ready RunMain SetArguments SetGlobal SourceInit Start}
    settings {mixesStreams runner}
}
