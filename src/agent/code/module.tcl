# The code that tclrun has rewritten, and the way back to the script's own text.

::tclrun::Module code {
    public {
        Adopt AfterMethod ApplyWords Caught CoolSites CountIdleReferences Define ErrorInfoRead ExpectStops
        ForgetLambdas Formals IsChurning IsHot IsLifecycleMethod IsObject IsObjectsOwn IsRewritten KnownBody
        LifecycleDefinition MarkOf MentionsStop MethodCommands MethodDefinition MethodOwner NewBody
        NoteLambda NoticeHotSites OriginalBody OriginalCall OriginalOptions OriginalTrace Pin Redefine RestoredBody RunningSites
        SavedBody SiteDescription TidyOptions UnlessRewritten Unshare
    }
    stable {Apply BackgroundError}
    readable {bodies expectsStops harmless hasObjects hasPrivateMembers hotPasses passes}
    settings {breakProcs rewritesPackages}
}
