# Reads the call stacks, and finds out whether a new process could rebuild them.

::tclrun::Module stack {
    uses {code variables commands}
    public {ClearDrivers Drivers IndexVariable IsMain PopDriver PushDriver RawFrames ResultVariable Stacks}
    readable {commandIndex fileResult}
    settings {baseDepth driverProcs failing mainUnit}
}
