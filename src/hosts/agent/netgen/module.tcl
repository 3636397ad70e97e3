# What netgen needs beyond its profile.

::tclrun::Module netgen {
    uses {host}
    stable {NetgenInputs SetUpNetgen}
}
