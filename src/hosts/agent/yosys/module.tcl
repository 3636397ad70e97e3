# What yosys needs beyond its profile.

::tclrun::Module yosys {
    uses {process inputs checkpoint driver host}
    stable {RestoreYosys SaveYosys SetUpYosys YosysQuietly}
}
