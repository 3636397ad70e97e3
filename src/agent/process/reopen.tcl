# Restores channels. A handle is named after its descriptor, so that is taken again too.

# `offsets` comes from tclrun, which has looked at the files: a handle to its path and offset, or to nothing.
# Returns the handles that could not be had again, each with the one that the file has now.
proc ::tclrun::process::RestoreChannels {channels lost offsets} {
    variable lostHandles $lost
    set handles {}
    foreach handle {stdin stdout stderr} {
        if {$handle in [ScriptChannels] && [dict exists $channels $handle flags]} {
            chan close $handle
            set record [dict merge [dict create name $handle] [dict get $channels $handle]]
            set opened [Reopen $handle $record $offsets]
            if {[dict get $record name] ni [list $handle $opened]} {dict set handles [dict get $record name] $opened}
        }
    }
    dict for {handle record} $channels {
        set isGone [expr {[dict exists $record path] && ![dict exists $offsets $handle]}]
        if {![string match std* $handle] && ([dict exists $record lost] || $isGone)} {lappend lostHandles $handle}
    }
    set fillers {}
    set displaced {}
    foreach handle [lsort -dictionary -unique [concat $lostHandles [dict keys $channels]]] {
        if {$handle in $lostHandles} {
            ReserveHandle $handle fillers
            continue
        }
        set record [dict get $channels $handle]
        if {[dict exists $record lost]} continue
        if {[dict exists $record flags] && ![string match std* $handle]} {
            if {![MakeWayFor $handle fillers]} {
                lappend displaced $handle $record
                continue
            }
            Reopen $handle $record $offsets
        }
        if {[dict exists $record input] && [CurrentPath 0 {}] eq [dict get $record input]} {
            chan seek stdin [dict get $record offset]
        } elseif {[dict exists $record input] && !$::tclrun::isAside} {
            Warn "Standard input was [dict get $record input] before the stop. What the script has read from it stays."
        }
        ApplySettings $handle $record
    }
    # These come while the gaps are still filled, so that none takes a handle that the script has closed and may hold.
    foreach {handle record} $displaced {
        dict set handles $handle [Reopen $handle $record $offsets]
        ApplySettings [dict get $handles $handle] $record
    }
    foreach filler $fillers {chan close $filler}
    foreach handle {stdin stdout stderr} {
        if {![dict exists $channels $handle] && $handle in [ScriptChannels]} {chan close $handle}
    }
    dict for {handle record} $channels {
        if {[dict exists $record events] && $handle ni $lostHandles} {RestoreEvents $handle $record $handles}
    }
    return $handles
}

proc ::tclrun::process::ApplySettings {handle record} {
    dict for {option value} [OptionsForThisTcl $handle [dict get $record options]] {
        chan configure $handle $option $value
    }
    if {![dict exists $record isAtEnd] || ![dict get $record isAtEnd]} return
    # Only a read that finds nothing makes `eof` true.
    if {[chan tell $handle] >= [file size [dict get $record path]]} {catch {chan read $handle 1}}
}

# Tcl 8 and 9 spell some options differently, and only 9 refuses text that an encoding cannot hold.
proc ::tclrun::process::OptionsForThisTcl {handle options} {
    set isFromTcl9 [dict exists $options -profile]
    if {![dict exists [chan configure $handle] -profile]} {
        if {$isFromTcl9 && [dict get $options -profile] eq "replace" && $handle ne "stderr"} {
            Warn "The profile `replace` of channel $handle was lost: this Tcl has no profiles."
        }
        if {[dict exists $options -encoding] && [dict get $options -encoding] in {utf-16 ucs-2}} {
            dict set options -encoding unicode
        }
        # Tcl 8 would also write the character at the end of a file.
        if {$isFromTcl9 && [dict exists $options -eofchar]} {
            set isReadable [expr {[chan pending input $handle] >= 0}]
            dict set options -eofchar [list [if {$isReadable} {dict get $options -eofchar}] {}]
        }
        return [dict remove $options -profile]
    }
    if {$isFromTcl9} {return $options}
    if {[dict exists $options -eofchar]} {dict set options -eofchar [lindex [dict get $options -eofchar] 0]}
    if {[dict exists $options -encoding] && [dict get $options -encoding] eq "binary"} {
        dict set options -encoding iso8859-1
    }
    dict replace $options -profile tcl8
}

proc ::tclrun::process::RestoreEvents {handle record handles} {
    if {[dict exists $handles $handle]} {set handle [dict get $handles $handle]}
    dict for {event script} [dict get $record events] {chan event $handle $event [WithHandles $script $handles]}
}

# Replaces handles that stand as words of their own. A file name or a variable such as `$file3` is left alone.
proc ::tclrun::process::WithHandles {text handles} {Substituted $text {(?:^|[^\w$:./-])(file\d+)(?![\w./(-])} $handles}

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

# Returns the handle that the file gets.
proc ::tclrun::process::Reopen {handle record offsets} {
    variable openFiles
    if {[dict exists $record device]} {
        lassign [list [dict get $record device] 0] path offset
    } else {
        lassign [dict get $offsets $handle] path offset
        set path [FromSystem $path]
    }
    set opened [open $path [lsort -unique [dict get $record flags]]]
    if {$offset > 0} {chan seek $opened $offset}
    if {$offset > 0 && [dict get $record flags] eq "RDONLY"} {RefillBuffer $opened $offset $record}
    set openFiles($opened) [list $path [dict get $record flags]]
    return $opened
}

# What Tcl makes of CR LF depends on where its buffers end. It may have taken the CR for the whole line end just before
# the stop, and Tcl 8.5 reads an extra line if the two are parted before an end-of-file character. So the last bytes are
# read again, from where the saved buffer began.
proc ::tclrun::process::RefillBuffer {handle offset record} {
    if {[dict get $record options -translation] ne "auto" || ![dict exists $record readAhead]} return
    set size [dict get $record options -buffersize]
    set start [expr {max(0, $offset - 1 - (-[dict get $record readAhead] - 1) % $size)}]
    chan configure $handle -translation binary -buffersize $size
    chan seek $handle [expr {$offset - 1}]
    if {[chan read $handle 2] eq "\r\n"} {incr offset}
    chan seek $handle $start
    chan read $handle [expr {$offset - $start}]
}

# Keeps the handle of a lost channel from being given out again. The descriptor is held open in a child interpreter,
# where the script's commands do not find it.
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
