# Takes the live state back to an earlier instant. Each proc gets three versions of it: what it is taken back `from`,
# what it is taken back `to`, and what it is `now`. What a person has changed since `from` stays as they left it.

proc ::tclrun::live::Revert {from to now} {
    if {$::tclrun::code::hasObjects} {ReviveObjects [dict get $from objects] [dict get $to objects]}
    set earlier [dict get $to variables]
    set later [dict get $from variables]
    set changed {}
    foreach name [dict keys [dict merge $later $earlier]] {
        if {![IsSameRecord [Entry $later $name] [Entry $earlier $name]]} {lappend changed $name}
    }
    if {[llength $changed] == 0} return
    set traces [lindex [dict get $now traces] 0]
    foreach command [variables::TraceCommands $traces remove] {uplevel #0 $command}
    foreach name $changed {
        RevertVariable $name [Entry $later $name] [Entry $earlier $name] [Entry [dict get $now variables] $name]
    }
    foreach command [variables::TraceCommands $traces] {uplevel #0 $command}
}

proc ::tclrun::live::Entry {dictionary key} {if {[dict exists $dictionary $key]} {dict get $dictionary $key}}

# The values are compared by themselves, because Tcl sees at once that one is the very same as the other.
proc ::tclrun::live::IsSameRecord {one other} {
    expr {[lindex $one 0] eq [lindex $other 0] && [lindex $one 1] eq [lindex $other 1]}
}

proc ::tclrun::live::RevertVariable {name from to now} {
    set kinds [list [lindex $from 0] [lindex $to 0] [lindex $now 0]]
    if {"link" in $kinds || "transient" in $kinds || [variables::IsTransient 0 $name]} return
    if {$kinds eq {array array array}} {return [RevertElements $name [lindex $from 1] [lindex $to 1] [lindex $now 1]]}
    if {![IsSameRecord $from $now]} return
    if {$to ne ""} {return [variables::RestoreVariables 0 [list $name $to]]}
    # A package that was loaded in between stays loaded, and needs its variables.
    if {![checkpoint::IsForeignVariable $name]} {unset -nocomplain $name}
}

proc ::tclrun::live::RevertElements {name from to now} {
    upvar #0 $name array
    foreach key [dict keys [dict merge $from $to]] {
        if {[HaveSame $from $to $key] || ![HaveSame $from $now $key]} continue
        if {[variables::IsTransient 0 ${name}($key)]} continue
        if {[dict exists $to $key]} {set array($key) [dict get $to $key]} else {unset -nocomplain array($key)}
    }
}

proc ::tclrun::live::HaveSame {one other key} {
    expr {[dict exists $one $key] == [dict exists $other $key] && [Entry $one $key] eq [Entry $other $key]}
}

# Their variables come back with all the others.
proc ::tclrun::live::ReviveObjects {from to} {
    set gone [dict filter $to script {name description} {
        expr {![dict exists $from $name] && ![namespace exists [dict get $description namespace]]}
    }]
    if {[dict size $gone] > 0} {commands::DefineObjects $gone [commands::CreateObjects $gone 0]}
}

# Returns the handles of the files that the script has read, written or closed since `to`.
proc ::tclrun::live::MovedFiles {from to} {
    set handles {}
    dict for {handle record} $to {
        if {[dict exists $record lost] && ![dict exists $from $handle]} {
            Warn "After the failure, the script has closed its [dict get $record lost]."
        }
        if {![dict exists $record path] || [string match std* $handle]} continue
        if {[Only $record path offset] ne [Only [Entry $from $handle] path offset]} {lappend handles $handle}
    }
    return $handles
}

# `offsets` is as for a restore: a handle to the path and offset at which it is opened again.
proc ::tclrun::live::RewindFiles {offsets} {
    variable recalledChannels
    foreach handle [dict keys $offsets] {process::ReopenInPlace $handle [dict get $recalledChannels $handle] $offsets}
}
