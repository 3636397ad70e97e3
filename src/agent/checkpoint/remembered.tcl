# Snapshots that are kept in memory, and written only if the run fails before the next checkpoint.

namespace eval ::tclrun::checkpoint {
    # Snapshots that are newer than the last checkpoint: `main`, `sourced` and `iteration`, oldest first.
    variable remembered {}
    # The snapshot of the last checkpoint, unless hooks or the host added to it.
    variable lastSaved {}
    # The newest state in which none was open, in the form of `remembered`.
    variable beforePipelines {}
    # Those that are being written after a failure.
    variable lastWords {}
}

proc ::tclrun::checkpoint::RememberedKinds {} {
    variable remembered
    variable lastWords $remembered
    dict keys $remembered
}

proc ::tclrun::checkpoint::SaveRemembered {kind folder} {
    variable lastWords
    Quietly checkpoint::Write [dict get $lastWords $kind] $folder
}

# Takes a value out of the snapshots in memory. Only the main script's is kept: the others hold frames too.
proc ::tclrun::checkpoint::Withdraw {name key} {
    variable remembered [dict filter $::tclrun::checkpoint::remembered key main]
    variable lastSaved {}
    variable beforePipelines {}
    if {$name eq "::env"} {
        if {![dict exists $remembered main]} return
        set path {main parts process environment}
        if {$key eq ""} {dict set remembered {*}$path {}} else {dict unset remembered {*}$path $key}
    } elseif {[dict exists $remembered main parts variables $name]} {
        set record [dict get $remembered main parts variables $name]
        if {$key ne "" && [lindex $record 0] eq "array"} {lset record 1 [dict remove [lindex $record 1] $key]} else {set record transient}
        dict set remembered main parts variables $name $record
    } else {
        return
    }
    set what "transient variable [string trimleft $name :][expr {$key eq "" ? "" : "($key)"}]"
    dict set remembered main lost [linsert [dict get $remembered main lost] end $what]
}

# State that a hook or a tool keeps can only be written, not held in memory.
proc ::tclrun::checkpoint::FitsInMemory {} {
    variable saveHooks
    variable saveTool
    expr {[llength $saveHooks] == 0 && $saveTool eq ""}
}

proc ::tclrun::checkpoint::KeepSnapshot {kind} {
    variable remembered
    Configure variables::defersArrays 1
    # A fault of the agent's must not end a run that can still finish.
    if {[catch {Snapshot 0} snapshot]} {set snapshot [dict create obstacle [WarnOnce "The state cannot be saved: $snapshot"]]}
    Configure variables::defersArrays 0
    if {$kind eq "main"} {set remembered {}}
    if {[dict exists $snapshot obstacle]} return
    set remembered [dict remove $remembered iteration $kind]
    dict set remembered $kind $snapshot
}

proc ::tclrun::checkpoint::KeepBeforePipelines {} {
    variable remembered
    variable lastSaved
    variable beforePipelines [if {[llength $remembered] > 0 || [llength $lastSaved] == 0} {set remembered} else {list main $lastSaved}]
}

proc ::tclrun::checkpoint::DropBeforePipelines {} {variable beforePipelines {}}

proc ::tclrun::checkpoint::GoBackBeforePipelines {} {
    variable beforePipelines
    if {[llength $beforePipelines] > 0} {variable remembered $beforePipelines}
}
