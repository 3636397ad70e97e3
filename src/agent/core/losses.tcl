# Tells the user what cannot be carried over.

namespace eval ::tclrun {
    variable losses {}
    variable lastWarning {}
}

# Names something that the snapshot under way cannot hold.
proc ::tclrun::Lose {what} {
    variable losses
    dict set losses $what {}
}

proc ::tclrun::Warn {message} {Tell warning $message}

proc ::tclrun::WarnOnce {message} {
    variable lastWarning
    if {$message ne $lastWarning} {Warn [set lastWarning $message]}
}

# Returns what has been named since the last call.
proc ::tclrun::TakeLosses {} {
    variable losses
    set named [dict keys $losses]
    set losses {}
    return $named
}
