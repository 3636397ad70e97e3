# State that belongs to the process: channels, timers, the environment and the like.

::tclrun::Module process {
    uses {code variables commands failure}
    public {
        AddHostChannel Channels CheckFlushes FlushAll HoldEvents ProcessState ReleaseEvents ReopenInPlace
        RestoreChannels RestoreProcess RestoreSurroundings RestoreTimers SeedRandom TakeFailedFlush TakeProcessBaseline
        RevertTimers ScriptTimerId UnreadInput UntracedEnvironment WatchProcess WithHandles
    }
    readable {changedEnvironment deadlines failedFlushes library openFiles timerCount}
}
