# Defines the command `tclrun` in a tool's own console. Use it as: eval [exec tclrun console]

if {[info tclversion] < 8.5} {error "tclrun needs Tcl 8.5 or later."}

namespace eval ::tclrun::console {}

# Each call starts a process of tclrun, and runs the script that this answers with. A console in a window has no
# standard error of its own, so there `isRelayed` has the messages printed by `puts`.
proc ::tclrun::console::Call {program isRelayed args} {
    if {[info exists ::tclrun::console::isAwake] && $::tclrun::console::isAwake} {
        return -code error -errorcode {TCLRUN REFUSED} "tclrun is already running a script in this console."
    }
    # Handles are named after descriptors, so the low ones are left to the script.
    for {set count 0} {$count < 120} {incr count} {lappend spared [open /dev/null]}
    if {!$isRelayed} {set isRelayed [catch {open |[linsert $program end 2>@stderr] r+} line]}
    set isMissing [expr {$isRelayed && [catch {open |$program r+} line]}]
    foreach channel $spared {chan close $channel}
    if {$isMissing} {return -code error -errorcode {TCLRUN GONE} "tclrun cannot be started: $line"}
    chan configure $line -translation binary -buffersize 65536
    set words {}
    foreach word $args {lappend words [encoding convertfrom utf-8 [encoding convertto [encoding system] $word]]}
    set isLoaded [info exists ::tclrun::console::isAwake]
    set hasTerminal [expr {"stdin" in [chan names] && [dict exists [chan configure stdin] -mode]}]
    set request [encoding convertto utf-8 [list ask called $words $isRelayed $isLoaded $hasTerminal]]
    if {[catch {
        chan puts -nonewline $line "[string length $request]\n$request"
        chan flush $line
        set answer [encoding convertfrom utf-8 [chan read $line [lindex [chan gets $line] 1]]]
    }]} {
        catch {chan close $line} problem
        return -code error -errorcode {TCLRUN GONE} "tclrun's process has ended without an answer. $problem"
    }
    lassign $answer boot folder outcome
    if {$boot ne ""} {
        set boot [encoding convertfrom [encoding system] [encoding convertto utf-8 $boot]]
        if {[catch {uplevel #0 [list [lindex [concat [info commands ::builtin_source] ::source] 0] $boot]} problem]} {
            set folder {}
            set outcome [dict create errorcode {TCLRUN REFUSED} result "tclrun does not work in this Tcl: $problem"]
        }
    }
    if {$folder eq ""} {catch {chan close $line}} else {
        set outcome [uplevel #0 [list ::tclrun::console::Serve $line $folder]]
    }
    if {[dict exists $outcome messages]} {uplevel #0 [list puts -nonewline stderr [dict get $outcome messages]]}
    if {![dict exists $outcome errorcode]} {return [dict get $outcome result]}
    set trace [if {[dict exists $outcome trace]} {list -errorinfo [dict get $outcome trace]}]
    return -code error -errorcode [dict get $outcome errorcode] {*}$trace [dict get $outcome result]
}
