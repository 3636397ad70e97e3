# Runs the main script and sourced files a command at a time, with a safe point before each.

namespace eval ::tclrun::driver {
    # A change of it has running files ask anew for their coming commands.
    variable batchRevision 0
}

# Returns the result and the options that `source` would end with. A resume gives the first batch, and the saved frame.
proc ::tclrun::driver::RunFile {level unit name batch {saved {}}} {
    upvar #0 [stack::IndexVariable $unit] index [stack::ResultVariable $unit] fileResult
    set saved [dict merge [dict create result {} outerScript [info script]] $saved]
    set outerScript [dict get $saved outerScript]
    info script $name
    stack::PushDriver [dict create kind file unit $unit from $level name $name outerScript $outerScript]
    set index 0
    set fileResult [dict get $saved result]
    set options {-code 0 -level 0}
    if {$batch eq ""} {set batch [Ask commands $unit 0]}
    while {$batch ne "" && [RunBatch $level $unit $batch options]} {
        if {[lindex $batch end-1] eq "e" && $index == [lindex $batch end-2]} break
        set batch [Ask commands $unit [incr index]]
    }
    set result $fileResult
    if {[dict get $options -level] > 0} {
        dict incr options -level -1
    } elseif {[dict get $options -code] == 1} {
        set line [CutUplevel options]
        dict set options -errorinfo [Ask fileTrace $unit $index $line [dict get $options -errorinfo]]
        dict set options tclrun-logged 1
    }
    if {[stack::IsMain $unit]} {
        set options [MainOutcome $unit $options result]
        if {[dict get $options -code] == 0} {
            # A `return` has left the index at its own command.
            if {$batch ne ""} {incr index}
            RunMainLoop $unit $index
            Ask mainEnded [safepoint::HasWorked]
        }
    }
    stack::PopDriver
    unset index fileResult
    unset -nocomplain {*}[::tcl::info::vars ::tclrun::'${unit}_*]
    info script $outerScript
    list $result [dict remove $options tclrun-logged]
}

# A batch is a flat list of index, kind and script. Returns whether all of it ended normally.
# Kinds: c is a command, q one that needs no safe point, m a marker, e the end, r a continuation.
proc ::tclrun::driver::RunBatch {level unit batch optionsName} {
    variable batchRevision
    variable manners
    variable continuesAfterErrors
    set revision $batchRevision
    set level #$level
    upvar #0 [stack::IndexVariable $unit] index [stack::ResultVariable $unit] result
    foreach {index kind script} $batch {
        if {$kind ne "r" && (
            ($::tclrun::safepoint::thoroughCommands > 0 && $kind ne "q")
            || [::tcl::clock::milliseconds] >= $::tclrun::safepoint::due
        )} {safepoint::BeforeCommand $unit $index [expr {$kind ne "q"}] [string range $script 0 3]}
        if {$revision != $batchRevision} {
            incr index -1
            break
        }
        if {$manners eq "" && !$continuesAfterErrors} {
            set code [catch {uplevel $level $script} value options]
        } else {
            set code [RunInManner $level $unit $index $script value options]
        }
        if {$code} {
            uplevel 1 [list set $optionsName $options]
            set result $value
            return 0
        }
        if {$kind ne "m" && $script ne ""} {set result $value}
    }
    return 1
}

# At the top of the main script, any way out but the end or `return` is an error.
proc ::tclrun::driver::MainOutcome {unit options resultName} {
    upvar 1 $resultName result
    set code [expr {[dict get $options -level] > 0 ? 2 : [dict get $options -code]}]
    if {$code == 0 || [dict exists $options tclrun-logged]} {return $options}
    if {$code != 1} {
        set result [expr {$code in {3 4} ? "invoked \"[lindex {break continue} $code-3]\" outside of a loop"
            : "command returned bad code: $code"}]
    }
    set trace [expr {$code == 1 && [dict exists $options -errorinfo] ? [dict get $options -errorinfo] : ""}]
    dict create -code 1 -level 0 -errorinfo \
        [Ask outcomeTrace $unit $::tclrun::stack::commandIndex($unit) $result $trace]
}

proc ::tclrun::driver::ReviseBatches {} {
    variable batchRevision
    incr batchRevision
}
