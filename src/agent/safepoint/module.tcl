# The places where a run may be saved or stopped: safe points, markers and hooks.

::tclrun::Module safepoint {
    uses {code commands failure process inputs stack checkpoint}
    public {
        BackgroundStarted BeforeCollecting BeforeCommand BeforeExit Failing HasWorked Iteration LastingChanges
        NoteBackground Poll PollSoon ProgramFailed PutOff SetFailing SetHooks TestCondition Tick WatchActions
        OutsideActions WatchSpawns WatchWait WentOn Yield AroundExpectTrap AroundTclxSignal
        RunWaitingHandlers
    }
    stable {bp checkpoint pause RunHandler}
    readable {due thoroughCommands}
    settings {isHalfDone longWork pollInterval}
}
