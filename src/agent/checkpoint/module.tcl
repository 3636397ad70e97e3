# Takes snapshots of all state, writes them for tclrun to make checkpoints of, and restores them.

::tclrun::Module checkpoint {
    uses {code variables copies commands process stack failure}
    public {
        AddPart Committed DefineProc Difference FinishRestoring FrameNames IsForeignVariable KeepOnly KeepSnapshot
        ConcealStored Losses PlanWithValues ReadParts Restore RestoreOrder Save SaveSnapshot Size Snapshot Storage
        TakeBaseline Withdraw
    }
    stable {dir on}
    settings {baseline lostByTool restoreFolder restoreHooks restoreTool restored savedTclVersion saveTool}
}
