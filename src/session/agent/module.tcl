# Lets a script go on in the process that it stopped or failed in. The state stays live, and only the stacks are built
# again. A kept process, the debugger and a tool's console load this module.

::tclrun::Module live {
    uses {code variables copies commands process stack checkpoint driver main}
    public {
        DeferFinally Hold Landing PresentParts ReadStacks RecallCheckpoint RecallStop Recompile Redefine
        RenewDefinitions RewindFiles RunOnTop RunUnwindably Unwind
    }
    readable {defersFinally}
    settings {held revise}
}
