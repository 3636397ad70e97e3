# What the debugger needs in the host.

::tclrun::Module debug {
    uses {code variables commands failure process checkpoint main}
    public {
        BeginHalt Completions DefinedNames DescribeElements DescribeVariable DescribeVariables DescribeWidget EndsStep
        EvaluateAside ForgetWatch HasCommand HasWindow InFrame KeyCompletions ReviseBodies RunningCommands
        ServeWindow Surroundings WatchVariable WidgetOptions
    }
    settings {reportsErrors stepTargets}
}
