# What yosys needs beyond its profile.

::tclrun::Module yosys {
    uses {process checkpoint host}
    stable {RestoreYosys SaveYosys SetUpYosys YosysQuietly}
}
