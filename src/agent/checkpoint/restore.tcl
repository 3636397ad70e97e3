# Puts a checkpoint's state into a new process. Saved values are data: nothing in them is evaluated.

namespace eval ::tclrun::checkpoint {
    variable restored {}
    # The folder with the files that hooks and the host kept with the checkpoint.
    variable restoreFolder {}
}

proc ::tclrun::checkpoint::Restore {paths offsets attachments} {
    variable restored [Quietly copies::Revealed [ReadParts $paths]]
    variable restoreFolder $attachments
    variable restoreTool
    if {$restoreTool ne ""} {set restored [{*}$restoreTool $restored]}
    Quietly checkpoint::RestoreParts $offsets
}

proc ::tclrun::checkpoint::ReadParts {paths} {
    Configure variables::sectionPaths $paths
    dict for {name stored} [variables::ReadSection state] {
        lassign $stored how value
        dict set parts $name [if {$how eq "section"} {variables::ReadSection $value} else {set value}]
    }
    return $parts
}

proc ::tclrun::checkpoint::RestoreParts {offsets} {
    variable extraParts
    variable restored
    set parts $restored
    if {[IsFromOtherTcl $parts]} {set parts [ForThisTcl $parts]}
    process::RestoreSurroundings [dict get $parts process]
    set handles [process::RestoreChannels [dict get $parts channels] [dict get $parts process lostHandles] $offsets]
    commands::LoadLibraries [dict get $parts libraries]
    set parts [WithNewHandles $parts $handles]
    set parts [WithNewObjectNumbers $parts [commands::PlanObjectNumbers [dict get $parts objects]]]
    set restored $parts
    set process [dict get $parts process]
    set made [expr {$::tclrun::code::hasObjects
        ? [commands::CreateObjects [dict get $parts objects] [dict get $process objectCount]] : ""}]
    MakeNamespaces [dict keys [dict get $parts namespaces]]
    RestoreNatives [dict get $parts natives]
    RemoveFromBaseline [dict get $parts removed]
    commands::Unwatched commands::RestoreCommands [dict get $parts commands]
    if {$::tclrun::code::hasObjects} {commands::DefineObjects [dict get $parts objects] $made}
    commands::RestoreLateImports
    commands::RestoreNamespaceSettings [dict get $parts namespaces]
    commands::RestorePackages [dict get $parts packages]
    commands::Unwatched checkpoint::RestoreOrder [dict get $parts commands] [dict get $parts variables]
    variables::RestoreVariables 0 [dict get $parts variables]
    process::RestoreProcess $process
    commands::RestoreEnvironmentCopy
    TryRestoring "The macros of snit" commands::RestoreSnit [dict get $parts snit]
    dict for {name commands} $extraParts {
        if {[dict exists $parts $name]} {{*}[lindex $commands 1] [dict get $parts $name]}
    }
}

# Parents come first, and the children of each from last to first, which gives `namespace children` its old order.
proc ::tclrun::checkpoint::MakeNamespaces {names} {
    set pairs {}
    foreach name [lreverse $names] {lappend pairs [list [llength [split $name :]] $name]}
    foreach pair [lsort -integer -index 0 $pairs] {namespace eval [lindex $pair 1] {}}
}

# Scripts run `info procs test_*` in the order that Tcl gives. It lists the newest name of a bucket first, so
# once the tables have their size, the names go in again from last to first.
proc ::tclrun::checkpoint::RestoreOrder {commands variables} {
    foreach name [lreverse [dict keys $commands]] {
        if {[lindex [dict get $commands $name] 0] ne "proc"} continue
        rename $name ${name}'moving
        rename ${name}'moving $name
    }
    set names {}
    dict for {name record} $variables {
        if {[namespace which -variable $name] eq "" && [lindex $record 0] ni {link transient}} {lappend names $name}
    }
    foreach name $names {set $name {}}
    unset -nocomplain -- {*}$names
    foreach name [lreverse $names] {namespace eval [NamespaceOf $name] [list ::variable [namespace tail $name]]}
}

proc ::tclrun::checkpoint::RemoveFromBaseline {removed} {
    foreach name [dict get $removed commands] {
        if {[namespace which -command $name] ne "" && ![info exists ::tclrun::natives($name)]} {rename $name {}}
    }
    foreach name [dict get $removed objects] {
        if {[code::IsObject $name]} {rename $name {}}
    }
    foreach namespace [dict get $removed namespaces] {
        if {[namespace exists $namespace]} {namespace delete $namespace}
    }
    unset -nocomplain {*}[dict get $removed variables]
    package forget {*}[dict get $removed packages]
}

# Joins tclrun's continuations with the saved values of their frames. A retry may leave out the innermost frames.
proc ::tclrun::checkpoint::PlanWithValues {plan} {
    variable restored
    set joined {}
    foreach stack $plan values [dict get $restored frames] {
        set frames {}
        foreach frame [dict get $stack frames] value [lrange $values 0 [llength [dict get $stack frames]]-1] {
            if {[dict exists $frame replaces]} {
                set frames [WithEditedBlock $frames [dict get $frame replaces] [lindex [dict get $frame body] 1]]
            }
            lappend frames [dict merge $value $frame]
        }
        lappend joined [dict replace $stack frames $frames]
    }
    return $joined
}

# A home-made loop holds its body in a variable, and must run the edited one from now on.
proc ::tclrun::checkpoint::WithEditedBlock {frames old new} {
    set edited {}
    foreach frame $frames {
        if {[dict exists $frame locals]} {
            dict for {name record} [dict get $frame locals] {
                if {[lindex $record 0] eq "scalar" && [lindex $record 1] eq $old} {
                    dict set frame locals $name [list scalar $new]
                }
            }
        }
        lappend edited $frame
    }
    return $edited
}

# For each saved frame: the name of its file, proc or method, or its lambda.
proc ::tclrun::checkpoint::FrameNames {} {
    variable restored
    set stacks {}
    foreach values [dict get $restored frames] {
        set names {}
        foreach value $values {
            lappend names [expr {[dict exists $value name] ? [dict get $value name]
                : [lindex [dict get $value call] 1]}]
        }
        lappend stacks $names
    }
    return $stacks
}

# Returns a list of the place of the proc that it replaces, if any.
proc ::tclrun::checkpoint::DefineProc {name answer} {
    code::StopWaiting $name
    set replaced [if {[info procs $name] eq [list $name]} {lrange [commands::DescribeProc $name] end end}]
    namespace eval [NamespaceOf $name] {}
    Replacing $name
    code::Define $name {*}[code::Adopt $name $answer]
    commands::CommandChanged $name
    return $replaced
}

# Traces, timers and the random sequence come back last, since rebuilding the stacks would disturb them.
proc ::tclrun::checkpoint::FinishRestoring {} {
    variable restored
    variable restoreFolder
    if {$restored eq ""} return
    Quietly checkpoint::RestoreLiveParts $restored
    set restored {}
    if {[catch {RunHooks restore $restoreFolder} problem]} {Ask broken $problem}
    Quietly copies::FinishRevealing
}

proc ::tclrun::checkpoint::RestoreLiveParts {parts} {
    set process [dict get $parts process]
    SetScriptErrorState [dict get $process errors]
    commands::RestoreLateImports
    commands::RestoreTraces {*}[dict get $parts traces]
    info script [dict get $process script]
    process::SeedRandom [dict get $process seed]
    process::RestoreTimers [dict get $process timers] [dict get $process timerCount]
}
