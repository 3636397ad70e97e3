# The code that tclrun has rewritten, and the way back to the script's own text.

::tclrun::Module code {
    public {
        Adopt AfterMethod ApplyWords AwaitCall AwaitUnknown CalledIndirectly Caught CoolSites CountIdleReferences Define
        ErrorInfoRead ExpectStops FollowLibraries ForgetLambdas Formals IsChurning IsHot IsLibraryBody IsLifecycleMethod
        IsObject IsObjectsOwn IsScriptProc KnownBody LifecycleDefinition MarkOf MentionsStop MethodCommands
        MethodDefinition MethodOwner NoteFound NoteLambda NoticeHotSites OriginalBody OriginalCall OriginalOptions
        OriginalTrace Pin PlaceOfDefinition Redefine RenewProc ReplaceProc RestoredBody RestoreProcs RunningSites
        SavedBody SavedProc SiteDescription StopAllWaiting StopWaiting TidyOptions UnlessRewritten Unshare WithPlaces
    }
    stable {Apply BackgroundError}
    readable {
        bodies expectsStops followsLibraries harmless hasObjects hasPrivateMembers hasUnmarkedCode hotPasses passes
    }
    settings {breakProcs editedSources followsEveryProc lastHarmless ownPackage rewritesAtOnce}
}
