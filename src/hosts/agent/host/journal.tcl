# Notes the tool's commands as the script calls them, and runs them again in a new process.

namespace eval ::tclrun::host {
    # Each entry is a dict of `kind` (the profile's key), `words`, `folder` and `failed`; and perhaps `inputs` (files
    # and their digests), `descriptions` (of the handles among the words) and `made` (the handles in the result).
    variable journal {}
    variable toolCommands {}
    # Only the outermost of the tool's commands counts: it calls the others again by itself.
    variable toolDepth 0
    variable pendingEntry {}
}

# The commands that the host has and plain Tcl has not.
proc ::tclrun::host::NoteToolCommands {} {
    variable toolCommands {}
    set plain [interp create -safe]
    foreach name [concat [interp hidden $plain] [interp eval $plain {info commands}] unknown tclLog pause checkpoint bp] {set isPlain(::$name) 1}
    interp delete $plain
    foreach name [AllCommands] {
        if {![info exists isPlain($name)] && ![regexp {^::(?:(?:tcl|oo|zlib)::|auto_)} $name]} {lappend toolCommands $name}
    }
}

proc ::tclrun::host::Matching {names key} {
    set found {}
    foreach pattern [Setting $key] {lappend found {*}[lsearch -all -inline -glob $names ::[string trimleft $pattern :]]}
    lsort -unique $found
}

proc ::tclrun::host::WatchTool {} {
    variable toolCommands
    set kinds {}
    foreach kind {fails-with-0 queries replay-unsaved replay-after replay loses} {
        foreach name [Matching $toolCommands $kind] {dict set kinds $name $kind}
    }
    set readers [Matching $toolCommands reads]
    set checked [Matching $toolCommands fails-with-0]
    dict for {name kind} [dict remove $kinds {*}[Matching $toolCommands skip]] {
        trace add execution $name enter [list ::tclrun::host::BeforeTool $kind $name [expr {$name in $readers}]]
        trace add execution $name leave [list ::tclrun::host::AfterTool [expr {$name in $checked}]]
    }
    foreach name [Setting variables] {trace add variable ::$name write [list ::tclrun::host::ToolVariableSet ::$name]}
}

# The init file runs in every process, so what it does needs no note.
proc ::tclrun::host::IsJournaling {} {
    expr {!$::tclrun::busy && [dict size $::tclrun::checkpoint::baseline] > 0}
}

proc ::tclrun::host::BeforeTool {kind name isReader command operation} {
    variable toolDepth
    variable pendingEntry
    if {[incr toolDepth] > 1} return
    set pendingEntry {}
    if {![IsJournaling]} return
    if {$kind eq "loses"} {
        dict set ::tclrun::host::unkept "the effect of [string trimleft $name :]" {}
    } elseif {[string match replay* $kind] && [string first $::tclrun::host::STALE $command] < 0} {
        set words [WithoutRedirection [lreplace $command 0 0 $name]]
        set pendingEntry [Quietly host::NewEntry $kind $words $isReader]
    }
}

proc ::tclrun::host::AfterTool {failsWithZero command code result operation} {
    variable toolDepth
    variable pendingEntry
    variable journal
    if {[incr toolDepth -1] > 0 || ![IsJournaling]} return
    set made [expr {$code == 0 ? [HandlesIn $result] : ""}]
    if {[llength $made] > 0} {Quietly host::NoteHandles $made [expr {$pendingEntry ne ""}]}
    if {$pendingEntry ne ""} {lappend journal [dict replace $pendingEntry failed [expr {$code == 1}] made $made]}
    set pendingEntry {}
    if {$failsWithZero && $code == 0 && $result eq "0"} {failure::FailTraced "[string trim [lindex $command 0]] failed"}
}

proc ::tclrun::host::ToolVariableSet {name args} {
    variable toolDepth
    if {$toolDepth == 0 && [IsJournaling] && ![array exists $name]} {Note [NewEntry replay [list ::set $name [set $name]] 0]}
}

proc ::tclrun::host::Note {entry} {
    if {$entry ne ""} {lappend ::tclrun::host::journal $entry}
}

# A replay must not write a report again.
proc ::tclrun::host::WithoutRedirection {words} {
    if {[lindex $words end-1] in {> >> >& >>&}} {return [lrange $words 0 end-2]}
    if {[regexp {^>>?[^\s>=]\S*$} [lindex $words end]]} {return [lrange $words 0 end-1]}
    return $words
}

# Returns nothing for a command that cannot be replayed, and names it as lost.
proc ::tclrun::host::NewEntry {kind words isReader} {
    variable descriptions
    if {[dict size $::tclrun::variables::transients] > 0 && [variables::WithoutSecrets $words] ne $words} {
        dict set ::tclrun::host::unkept "the effect of [string trimleft [lindex $words 0] :], which was given a transient value" {}
        return
    }
    set entry [dict create kind $kind words $words folder [pwd] failed 0 made {} inputs {} descriptions {}]
    foreach handle [HandlesIn $words] {
        set description [Describe $handle]
        if {$description ne ""} {
            dict set entry descriptions $handle $description
        } elseif {![dict exists $descriptions $handle]} {
            dict set ::tclrun::host::unkept "the effect of [string trimleft [lindex $words 0] :] on an object that cannot be found again" {}
            return
        }
    }
    if {$isReader} {return [WithInputs $entry [FilesAmong [lrange $words 1 end]]]}
    return $entry
}

# A word may be a file's name, or a list of names.
proc ::tclrun::host::FilesAmong {words} {
    set files {}
    foreach word $words {
        foreach name [expr {[catch {llength $word} count] || $count < 2 ? [list $word] : [linsert $word 0 $word]}] {
            if {![catch {file isfile $name} isFile] && $isFile} {lappend files $name}
        }
    }
    return $files
}

proc ::tclrun::host::WithInputs {entry files} {
    foreach name $files {
        set path [ToSystem [file normalize $name]]
        if {![dict exists $entry inputs $path]} {dict set entry inputs $path [Ask digest $path]}
    }
    return $entry
}

proc ::tclrun::host::InputsOf {entries kinds} {
    set inputs {}
    foreach entry $entries {
        if {[dict get $entry kind] in $kinds} {lappend inputs {*}[dict get $entry inputs]}
    }
    return $inputs
}

proc ::tclrun::host::CheckInputs {entries kinds} {
    set count 0
    foreach entry $entries {incr count [expr {[dict get $entry kind] in $kinds}]}
    if {$count == 0} return
    set problem [Ask replaying $count [InputsOf $entries $kinds]]
    if {$problem ne ""} {return -code error $problem}
}

# Runs the entries of these kinds. Returns all entries, as they would have been noted in this process.
proc ::tclrun::host::Replay {entries kinds} {
    set here [pwd]
    set replayed {}
    foreach entry $entries {
        if {[dict get $entry kind] in $kinds} {
            set entry [Silently "replaying [string range [string trimleft [dict get $entry words] :] 0 200] failed" [list ::tclrun::host::ReplayEntry $entry]]
        }
        lappend replayed $entry
    }
    cd $here
    return $replayed
}

proc ::tclrun::host::ReplayEntry {entry} {
    variable freshHandles
    set words [dict get $entry words]
    set fresh {}
    set descriptions {}
    foreach handle [HandlesIn $words] {
        if {[dict exists $entry descriptions $handle]} {
            set found [Find [dict get $entry descriptions $handle]]
            dict set descriptions $found [dict get $entry descriptions $handle]
        } else {
            set found [expr {[info exists freshHandles($handle)] ? $freshHandles($handle) : ""}]
        }
        if {$found eq ""} {return -code error "the object $handle is not there"}
        dict set fresh $handle $found
    }
    if {[dict size $fresh] > 0} {set words [WithHandles $words [list dict get $fresh]]}
    if {[file isdirectory [dict get $entry folder]]} {cd [dict get $entry folder]}
    set failed [expr {[catch {uplevel #0 $words} result] == 1}]
    if {$failed != [dict get $entry failed]} {return -code error [expr {$failed ? $result : "it failed in the run, and succeeds now"}]}
    set made [expr {$failed ? "" : [HandlesIn $result]}]
    if {[llength $made] == [llength [dict get $entry made]]} {
        foreach old [dict get $entry made] new $made {set freshHandles($old) $new}
    }
    set inputs {}
    foreach path [dict keys [dict get $entry inputs]] {lappend inputs $path [Ask digest $path]}
    dict replace $entry words $words descriptions $descriptions made $made inputs $inputs
}
