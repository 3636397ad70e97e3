# Makes the journal's calls again in a new process.

# Runs the entries of these kinds. Returns all entries, as they would have been noted in this process.
proc ::tclrun::host::Replay {entries kinds} {
    set here [pwd]
    set replayed {}
    foreach entry $entries {
        if {[dict get $entry kind] in $kinds} {
            set what "the tool's commands"
            if {[dict exists $entry words]} {set what [string range [string trimleft [dict get $entry words] :] 0 200]}
            set entry [Silently "replaying $what failed" [list ::tclrun::host::ReplayEntry $entry]]
        }
        lappend replayed $entry
    }
    cd $here
    return $replayed
}

proc ::tclrun::host::ReplayEntry {entry} {
    variable freshHandles
    if {[file isdirectory [dict get $entry folder]]} {cd [dict get $entry folder]}
    if {[dict exists $entry calls]} {return [ReplayCalls $entry]}
    set entry [WithHandlesFound $entry words]
    set failed [expr {[catch {uplevel #0 [WordsToReplay [dict get $entry words]]} result] == 1}]
    if {$failed != [dict get $entry failed]} {
        return -code error [expr {$failed ? $result : "it failed in the run, and succeeds now"}]
    }
    set made [expr {$failed ? "" : [HandlesIn $result]}]
    if {[llength $made] == [llength [dict get $entry made]]} {
        foreach old [dict get $entry made] new $made {set freshHandles($old) $new}
    }
    set inputs {}
    foreach path [dict keys [dict get $entry inputs]] {lappend inputs $path [Ask digest $path]}
    dict replace $entry made $made inputs $inputs
}

# A profile may have a replay make another call, say to keep it from writing the user's file again.
proc ::tclrun::host::WordsToReplay {words} {
    set other [RunSetting replay-as words $words dir [ScratchFolder]]
    if {$other eq ""} {return $words}
    return $other
}

# It goes with the process.
proc ::tclrun::host::ScratchFolder {} {file dirname $::tclrun::bootFile}

proc ::tclrun::host::ReplayCalls {entry} {
    set renewed [WithHandlesFound $entry holders]
    foreach old [dict get $entry holders] new [dict get $renewed holders] {set fresh($old) $new}
    set isReworded [expr {[Setting replay-as] ne ""}]
    # Handles that have descriptions can stay as they are, which saves writing the calls anew.
    set handles [lsort -unique [HandlesIn [dict get $entry holders]]]
    set isKept [expr {[dict size [dict get $entry descriptions]] == [llength $handles]}]
    set calls {}
    foreach command [dict get $entry calls] {
        set words {}
        foreach word $command {
            if {[info exists fresh($word)]} {lappend words $fresh($word)} else {lappend words $word}
        }
        if {!$isKept} {lappend calls $words}
        if {$isReworded} {set words [WordsToReplay $words]}
        if {[catch {uplevel #0 $words} problem] == 1} {return -code error "[string range $command 0 200]: $problem"}
    }
    if {$isKept} {return $entry}
    dict replace $renewed calls $calls
}

# Puts this process's handles into the entry's field `key`.
proc ::tclrun::host::WithHandlesFound {entry key} {
    variable freshHandles
    set fresh {}
    set descriptions {}
    foreach handle [HandlesIn [dict get $entry $key]] {
        if {[dict exists $fresh $handle]} continue
        if {[dict exists $entry descriptions $handle]} {
            set found [Find [dict get $entry descriptions $handle]]
            dict set descriptions $found [dict get $entry descriptions $handle]
        } else {
            set found [expr {[info exists freshHandles($handle)] ? $freshHandles($handle) : ""}]
        }
        if {$found eq ""} {return -code error "the object $handle is not there"}
        dict set fresh $handle $found
    }
    if {[dict size $fresh] == 0} {return $entry}
    dict replace $entry $key [WithHandles [dict get $entry $key] [list dict get $fresh]] descriptions $descriptions
}
