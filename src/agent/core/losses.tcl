# Tells the user what cannot be carried over.

namespace eval ::tclrun {
    variable losses {}
    variable warnings {}
}

# Names something that the snapshot under way cannot hold.
proc ::tclrun::Lose {what} {
    variable losses
    dict set losses $what {}
}

proc ::tclrun::Warn {message} {Tell warning $message}

proc ::tclrun::WarnOnce {message} {
    variable warnings
    if {[dict exists $warnings $message]} return
    dict set warnings $message {}
    Warn $message
}

# For a fault while a snapshot is taken. The user hears of it at once, and not only at a stop that may be hours away.
proc ::tclrun::LoseToFault {what problem} {
    Lose "$what, which could not be read: $problem"
    WarnOnce "A stop would lose $what, which cannot be read: $problem"
}

# Runs the command that reads one part of the state. If it fails, only that part is lost, and `fallback` stands for it.
proc ::tclrun::Capture {what fallback args} {
    if {![catch {uplevel 1 $args} result]} {return $result}
    LoseToFault $what $result
    return $fallback
}

# Runs a command that puts back something that the run can go on without.
proc ::tclrun::TryRestoring {what args} {
    if {[catch {uplevel 1 $args} problem]} {Warn "$what could not be restored: $problem"}
}

# Returns what has been named since the last call.
proc ::tclrun::TakeLosses {} {
    variable losses
    set named [dict keys $losses]
    set losses {}
    return $named
}
