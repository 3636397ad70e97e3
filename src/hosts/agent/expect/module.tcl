# What Expect needs beyond its profile.

::tclrun::Module expect {
    uses {process checkpoint safepoint}
    stable {SetUpExpect}
}
