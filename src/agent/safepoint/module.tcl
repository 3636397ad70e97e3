# The places where a run may be saved or stopped: safe points, markers and hooks.

::tclrun::Module safepoint {
    uses {code failure process stack checkpoint}
    public {
        BeforeExit Iteration KeptMidway PipelinePids PollSoon RecallBeforePipelines SafePoint SetHooks TestCondition
        WatchPrograms Yield
    }
    stable {bp checkpoint pause}
    readable {due isThorough}
    settings {pollInterval savesEagerly snapshotAllowance}
}
