# Following an eval, uplevel or next costs many times what the command does. In a run that expects no stop, a site
# that has been passed very often runs unfollowed for a while: checkpoints under it wait until it has returned.

namespace eval ::tclrun::code {
    variable HOT_PASSES 500
    # The rewritten code counts in `passes`, and compares with `hotPasses`.
    variable hotPasses $HOT_PASSES
    variable passes
    array set passes {}
    # Where stops are expected, each block and method name is counted instead, and may be found to lead to none.
    variable uses
    variable harmless
    array set uses {}
    array set harmless {}
    variable HOT_USES 500
    # The harmless block that ran last. The rewritten code compares with it, which is quicker than to call the agent.
    variable lastHarmless {}
    variable expectsStops 0
    variable lastCooling 0
}

proc ::tclrun::code::ExpectStops {} {
    variable expectsStops 1
    variable hotPasses Inf
    FollowLibraries
}

# Counts a use. tclrun is asked when the code gets hot, and again, more leniently, when it is a hundred times as hot.
proc ::tclrun::code::IsHot {code rewritten} {
    variable uses
    variable HOT_USES
    set count [incr uses($code)]
    if {$count == $HOT_USES || $count == 100 * $HOT_USES} {
        if {![Ask mayStop $code [string match *::tclrun::hook::* $rewritten] [expr {$count > $HOT_USES}]]} {
            set ::tclrun::code::harmless($code) 1
        }
    }
    expr {$count >= $HOT_USES}
}

# Has all sites followed again, once a second at most.
proc ::tclrun::code::CoolSites {} {
    variable passes
    variable lastCooling
    if {[array size passes] + [array size ::tclrun::code::uses] == 0
        || [::tcl::clock::milliseconds] < $lastCooling + 1000} return
    set lastCooling [::tcl::clock::milliseconds]
    variable lastHarmless {}
    NoticeHotSites
    foreach counts {passes uses harmless} {array unset [namespace current]::$counts *}
}

# Code that ran unfollowed did not report its links.
proc ::tclrun::code::NoticeHotSites {} {
    variable passes
    variable hotPasses
    foreach {site count} [array get passes] {
        if {$count > $hotPasses} {return [Announce hiddenLink]}
    }
}
