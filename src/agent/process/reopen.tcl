# Restores channels. A handle is named after its descriptor, so that is taken again too.

# `offsets` comes from tclrun, which has looked at the files: a handle to its path and offset, or to nothing.
proc ::tclrun::process::RestoreChannels {channels lost offsets} {
    variable lostHandles $lost
    foreach handle {stdin stdout stderr} {
        if {$handle in [ScriptChannels] && [dict exists $channels $handle flags]} {
            chan close $handle
            Reopen $handle [dict get $channels $handle] $offsets fillers
        }
    }
    dict for {handle record} $channels {
        if {![string match std* $handle] && ([dict exists $record lost] || ([dict exists $record path] && ![dict exists $offsets $handle]))} {lappend lostHandles $handle}
    }
    set fillers {}
    foreach handle [lsort -dictionary -unique [concat $lostHandles [dict keys $channels]]] {
        if {$handle in $lostHandles} {
            ReserveHandle $handle fillers
            continue
        }
        set record [dict get $channels $handle]
        if {[dict exists $record lost]} continue
        if {[dict exists $record flags] && ![string match std* $handle]} {Reopen $handle $record $offsets fillers}
        if {[dict exists $record input] && [CurrentPath 0 {}] eq [dict get $record input]} {chan seek stdin [dict get $record offset]}
        ApplySettings $handle $record
    }
    foreach filler $fillers {chan close $filler}
    foreach handle {stdin stdout stderr} {
        if {![dict exists $channels $handle] && $handle in [ScriptChannels]} {chan close $handle}
    }
}

proc ::tclrun::process::ApplySettings {handle record} {
    dict for {option value} [dict get $record options] {chan configure $handle $option $value}
    if {[dict exists $record isAtEnd] && [dict get $record isAtEnd] && [chan tell $handle] >= [file size [dict get $record path]]} {catch {chan read $handle 1}}
    dict for {event script} [dict get $record events] {chan event $handle $event $script}
}

# Fills the descriptors below a handle's, so that the next file opened gets it.
proc ::tclrun::process::MakeWayFor {handle fillersName} {
    upvar 1 $fillersName fillers
    set wanted [Descriptor $handle]
    while 1 {
        set filler [open /dev/null]
        set taken [Descriptor $filler]
        if {$taken >= $wanted} break
        lappend fillers $filler
    }
    chan close $filler
    expr {$taken == $wanted}
}

proc ::tclrun::process::Reopen {handle record offsets fillersName} {
    variable openFiles
    upvar 1 $fillersName fillers
    if {[dict exists $record device]} {
        lassign [list [dict get $record device] 0] path offset
    } else {
        lassign [dict get $offsets $handle] path offset
        set path [FromSystem $path]
    }
    if {[Descriptor $handle] > 2 && ![MakeWayFor $handle fillers]} {
        return -code error "$path cannot be opened as $handle again, because the host has that handle in use"
    }
    open $path [lsort -unique [dict get $record flags]]
    if {$offset > 0} {chan seek $handle $offset}
    set openFiles($handle) [list $path [dict get $record flags]]
}

# No later channel may get the name of a lost one, and no command may find one under it.
proc ::tclrun::process::ReserveHandle {handle fillersName} {
    upvar 1 $fillersName fillers
    if {[regexp {^(?:file|sock|exp)\d{1,5}$} $handle] && [MakeWayFor $handle fillers]} {
        if {![interp exists ::tclrun::keeper]} {interp create -safe ::tclrun::keeper}
        interp transfer {} [open /dev/null] ::tclrun::keeper
    } elseif {[scan $handle rc%d number] == 1} {
        while {[scan [set made [chan create read ::tclrun::process::EmptyChannel]] rc%d] < $number} {chan close $made}
        chan close $made
    }
}

proc ::tclrun::process::EmptyChannel {method args} {return {initialize finalize watch read}}
