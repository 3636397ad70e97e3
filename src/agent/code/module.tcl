# The code that tclrun has rewritten, and the way back to the script's own text.

::tclrun::Module code {
    public {
        Adopt AfterMethod ApplyWords AwaitCall AwaitUnknown CalledIndirectly Caught CoolSites CountIdleReferences Define
        ErrorInfoRead ExpectStops FollowLibraries NoteFound
        ForgetLambdas Formals IsChurning IsHot IsLibraryBody IsLifecycleMethod IsObject IsObjectsOwn IsScriptProc
        KnownBody LifecycleDefinition MarkOf MentionsStop MethodCommands MethodDefinition MethodOwner NoteLambda
        NoticeHotSites OriginalBody OriginalCall OriginalOptions OriginalTrace Pin PlaceOfDefinition Redefine
        RenewProc ReplaceProc RestoredBody RestoreProc RunningSites SavedBody SavedProc SiteDescription StopWaiting
        TidyOptions
        UnlessRewritten Unshare WithPlaces
    }
    stable {Apply BackgroundError}
    readable {bodies expectsStops followsLibraries harmless hasObjects hasPrivateMembers hotPasses passes}
    settings {breakProcs editedSources followsEveryProc lastHarmless ownPackage rewritesAtOnce}
}
