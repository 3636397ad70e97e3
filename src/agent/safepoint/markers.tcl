# The markers that a script calls to save or stop.

proc ::tclrun::safepoint::checkpoint {{label {}}} {
    Stop checkpoint $label
    return
}

proc ::tclrun::safepoint::pause {{label {}}} {Stop pause $label}

proc ::tclrun::safepoint::bp {{label {}}} {
    if {[info exists ::bp_skip] && [string is list $::bp_skip] && $label in $::bp_skip} return
    Stop bp $label
}

# `yield` outside a coroutine. Before there were coroutines, a host may have had its own.
proc ::tclrun::safepoint::Yield {{label {}}} {
    if {[info exists ::tclrun::natives(::yield)] && ![info exists ::tclrun::natives(::coroutine)]} {
        return [Forward [list ::yield $label]]
    }
    Stop pause $label
}

proc ::tclrun::safepoint::Stop {reason label} {
    if {![MayAttemptStop [::tcl::info::frame]]} return
    set value [Ask stop $reason $label]
    WentOn
    return $value
}
