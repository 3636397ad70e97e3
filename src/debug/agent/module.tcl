# What the debugger needs in the host.

::tclrun::Module debug {
    uses {code variables commands failure process checkpoint main}
    public {
        Attend AttendAndCount Completions DescribeElements DescribeVariables EndsStep EvaluateAside ForgetWatch InFrame
        Recompile ReviseBodies RunningCommands Surroundings WatchVariable
    }
    readable {attendTime}
    settings {stepTargets}
}
