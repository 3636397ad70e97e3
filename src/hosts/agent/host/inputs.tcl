# The files that the tool has read. A resume must not go on unasked when one of them has changed.

# A word may be a file's name, or a list of names.
proc ::tclrun::host::FilesAmong {words} {
    set files {}
    foreach word $words {
        set isList [expr {[string is list $word] && [llength $word] > 1}]
        foreach name [expr {$isList ? [linsert $word 0 $word] : [list $word]}] {
            if {![catch {file isfile $name} isFile] && $isFile} {lappend files $name}
        }
    }
    return $files
}

# The files that a call of a reading command takes in.
proc ::tclrun::host::FilesOfCall {words} {
    concat [FilesAmong [lrange $words 1 end]] [FilesAmong [RunSetting inputs words $words]]
}

proc ::tclrun::host::WithInputs {entry files} {
    foreach name $files {
        set path [ToSystem [file normalize $name]]
        if {![dict exists $entry inputs $path]} {dict set entry inputs $path [Ask digest $path]}
    }
    return $entry
}

# The paths and digests of the entries of these kinds, or of all entries.
proc ::tclrun::host::InputsOf {entries {kinds {}}} {
    set inputs {}
    foreach entry $entries {
        if {$kinds ne "" && [dict get $entry kind] ni $kinds && ![dict exists $entry isReread]} continue
        lappend inputs {*}[dict get $entry inputs]
    }
    return $inputs
}

proc ::tclrun::host::ChangedAmong {inputs} {expr {[llength $inputs] == 0 ? "" : [Ask changedInputs $inputs]}}

# The files that are no longer as the tool read them, so that a replay of all calls would go wrong.
proc ::tclrun::host::AlteredInputs {} {ChangedAmong [InputsOf [Journal]]}

# Refuses a resume whose inputs have changed. Entries of the kinds `replayed` read theirs again. The tool's saved state
# was made from the others, of which the `altered` ones had changed before it was saved.
proc ::tclrun::host::CheckInputs {entries replayed altered} {
    set count 0
    foreach entry $entries {
        if {[dict get $entry kind] ni $replayed} continue
        incr count [expr {[dict exists $entry calls] ? [llength [dict get $entry calls]] : 1}]
    }
    set reread [InputsOf $entries $replayed]
    set saved [dict remove [InputsOf $entries] {*}[dict keys $reread] {*}$altered]
    set problem [Ask restoringTool $count $reread $saved $altered]
    if {$problem ne ""} {return -code error $problem}
}
