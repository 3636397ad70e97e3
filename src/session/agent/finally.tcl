# An error that nothing will catch leaves the `finally` clauses on its way unrun. The resume goes on inside their `try`,
# with the session or the licence that they would have given up.

namespace eval ::tclrun::live {
    # The rewriter has put a test of this around each such clause.
    variable defersFinally 0
    Subscribe errorRaised ::tclrun::live::StopDeferring
    Subscribe stateKept ::tclrun::live::StopDeferring
    Subscribe unwound ::tclrun::live::StopDeferring
}

proc ::tclrun::live::DeferFinally {} {variable defersFinally [expr {!$::tclrun::driver::continuesAfterErrors}]}

proc ::tclrun::live::StopDeferring {args} {variable defersFinally 0}
