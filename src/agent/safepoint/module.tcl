# The places where a run may be saved or stopped: safe points, markers and hooks.

::tclrun::Module safepoint {
    uses {code failure process stack checkpoint}
    public {
        BeforeCommand BeforeExit Failing HasWorked Iteration PipelinePids Poll PollSoon PutOff SetHooks TestCondition Tick
        WatchActions WentOn Yield
    }
    stable {bp checkpoint pause}
    readable {due thoroughCommands}
    settings {isHalfDone longWork pollInterval}
}
