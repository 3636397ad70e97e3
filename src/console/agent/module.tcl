# Runs scripts in a tool's own console. The agent stays in the interpreter between two calls of `tclrun`, asleep.

::tclrun::Module console {
    uses {code variables commands failure stack checkpoint fork main host live}
    public {BeginRun Call Print ReadLine Remember Serve SettleIn TakeUpRun ThinBaseline}
}
