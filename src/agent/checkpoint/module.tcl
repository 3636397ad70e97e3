# Takes snapshots of all state, writes them for tclrun to make checkpoints of, and restores them.

::tclrun::Module checkpoint {
    uses {code variables commands process stack}
    public {
        AddPart Committed DefineProc Difference DropBeforePipelines FinishRestoring FitsInMemory FrameNames
        GoBackBeforePipelines IsForeignVariable KeepBeforePipelines KeepSnapshot PlanWithValues RememberedKinds Restore
        Save SaveRemembered Snapshot TakeBaseline Withdraw
    }
    stable {dir on}
    readable {baseline saveHooks}
    settings {lostByTool restoreFolder restoreHooks restoreTool restored savedTclVersion saveTool}
}
