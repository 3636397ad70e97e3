# Gets the live process ready for its stacks to be rebuilt, with the user's edits.

namespace eval ::tclrun::live {
    # The parts of the state as the script left them, at a stop or after a failure.
    variable held {}
    # The channels of the checkpoint that the script goes back to.
    variable recalledChannels {}
    # A command that is given the parts and returns them with other places for their bodies, or nothing.
    variable revise {}
    # The script's restore handlers. They are for a new process, so they are put aside while the stacks are rebuilt.
    variable heldRestoreHooks {}
    variable retiredCoroutines 0
    # How deep old stacks may get before the recursion limit, which the script can see, is raised for them.
    variable toleratedDepth 100
}

# All parts of the state but the stacks, with the values of transient variables.
proc ::tclrun::live::PresentParts {} {
    set unit $::tclrun::stack::mainUnit
    Configure stack::mainUnit {}
    set code [catch {variables::WithoutTransients ::tclrun::checkpoint::Snapshot 0} snapshot options]
    Configure stack::mainUnit $unit
    if {$code != 0} {return -options $options $snapshot}
    dict get $snapshot parts
}

# Notes the state as the script leaves it, and returns that. At a stop, it includes the frames.
proc ::tclrun::live::Hold {{isAtStop 0}} {
    set snapshot [if {$isAtStop} {variables::WithoutTransients ::tclrun::checkpoint::Snapshot 0}]
    variable held [if {[dict exists $snapshot parts]} {dict get $snapshot parts} else PresentParts]
    return
}

# For a script that still waits at its stop. Returns the name of a filter that is in the way, if any.
proc ::tclrun::live::ReadStacks {} {
    variable held
    Hold 1
    set filter [RunningFilter $held]
    if {$filter eq ""} {Rebuilding $held $held}
    return $filter
}

# An object skips its filters until the one that runs calls `next` or returns, which an old stack never does.
proc ::tclrun::live::RunningFilter {parts} {
    set filters {}
    dict for {name description} [dict get $parts objects] {
        foreach side {object definition} {
            if {[dict exists $description $side]} {lappend filters {*}[dict get $description $side filters]}
        }
    }
    set running {}
    foreach frame [concat {*}[dict get $parts frames]] {
        if {![dict exists $frame owner]} continue
        if {[dict get $frame name] in $filters} {
            dict set running [dict get $frame namespace] [dict get $frame name]
        } elseif {[dict get $frame isNext]} {
            dict unset running [dict get $frame namespace]
        }
    }
    lindex $running 1
}

# For a script whose stack was unwound at its stop. Returns whether its frames were held.
proc ::tclrun::live::RecallStop {} {
    variable held
    if {[Entry $held frames] eq ""} {return 0}
    Rebuilding [PresentParts] $held
    return 1
}

# For a script that has run past the checkpoint where it must go on. Returns the handles for `RewindFiles`.
proc ::tclrun::live::RecallCheckpoint {sectionPaths} {
    variable held
    set saved [Quietly live::ReadCheckpoint $sectionPaths]
    set now [PresentParts]
    set before $held
    Quietly live::Revert $held $saved $now
    Quietly process::RevertTimers [dict get $held process timers] [dict get $saved process timers]
    # A resume may yet be refused, and the next one may go back to another checkpoint.
    set held [dict replace $held {*}[Only $saved variables objects channels]]
    dict set held process timers [dict get $saved process timers]
    Rebuilding $now $saved
    variable recalledChannels [dict get $saved channels]
    MovedFiles [dict get $before channels] $recalledChannels
}

# Returns its parts, with what the host had before the script began.
proc ::tclrun::live::ReadCheckpoint {sectionPaths} {
    foreach name [dict keys $::tclrun::variables::transients ::*] {
        if {[info exists $name] && ![array exists $name]} {copies::Give [string range $name 2 end] [set $name]}
    }
    set parts [variables::WithSectionsRead [copies::Revealed [checkpoint::ReadParts $sectionPaths]]]
    foreach part {variables objects} {
        set kept [dict remove [dict get $::tclrun::checkpoint::baseline $part] {*}[dict get $parts removed $part]]
        dict set parts $part [dict merge $kept [dict get $parts $part]]
    }
    foreach frame [concat {*}[dict get $parts frames]] {
        dict for {name record} [Entry $frame locals] {
            if {$record eq "transient"} {Warn "The transient variable $name was lost with the call that failed."}
        }
    }
    return $parts
}

# Makes it look as if the present had just been restored, with the frames of `stopped`.
proc ::tclrun::live::Rebuilding {present stopped} {
    dict set present frames [dict get $stopped frames]
    foreach key {script errors} {dict set present process $key [dict get $stopped process $key]}
    RestoreCarried [Only [dict get $stopped process agent] manners hasWorked]
    # A restore leaves alone the timers that it is told of and finds set.
    set timers {}
    foreach id [after info] {lappend timers [list [scan [process::ScriptTimerId $id] after#%d] {} idle]}
    dict set present process timers $timers
    dict set present process timerCount 0
    Configure checkpoint::restored $present
}

# Defines the script's procs and methods again, as a restore would. The end of the rebuild puts its traces back.
proc ::tclrun::live::Redefine {} {
    variable heldRestoreHooks $::tclrun::checkpoint::restoreHooks
    Configure checkpoint::restoreFolder {} checkpoint::restoreHooks {}
    Quietly live::RedefineParts $::tclrun::checkpoint::restored
}

proc ::tclrun::live::ReturnRestoreHooks {} {
    variable heldRestoreHooks
    if {$heldRestoreHooks ne ""} {Configure checkpoint::restoreHooks $heldRestoreHooks}
    set heldRestoreHooks {}
}

::tclrun::Subscribe stateKept ::tclrun::live::ReturnRestoreHooks

# Does the same where no stack is rebuilt.
proc ::tclrun::live::RenewDefinitions {} {
    set parts [PresentParts]
    RedefineParts $parts
    commands::RestoreTraces {*}[dict get $parts traces]
}

proc ::tclrun::live::RedefineParts {parts} {
    variable revise
    code::ForgetLambdas
    driver::ForgetBlocks
    LiftTraces {*}[dict get $parts traces]
    commands::BeforeDefine
    foreach part {commands objects} {
        lassign [checkpoint::Difference [dict get $::tclrun::checkpoint::baseline $part] [dict get $parts $part]] own
        dict set parts $part $own
    }
    if {$revise ne ""} {set parts [{*}$revise $parts]}
    dict for {name description} [dict get $parts commands] {
        set saved [lassign $description kind]
        if {$kind ne "proc"} continue
        code::RenewProc $name $saved
        commands::CommandChanged $name
    }
    dict for {name description} [dict get $parts objects] {
        if {[dict exists $description definition]} {commands::DefineSide class $name [dict get $description definition]}
        commands::DefineSide object $name [dict get $description object]
    }
}

proc ::tclrun::live::LiftTraces {variableTraces commandTraces} {
    foreach command [variables::TraceCommands $variableTraces remove] {uplevel #0 $command}
    foreach each $commandTraces {
        if {[lindex $each 0] eq "execution"} {lset each 3 [variables::ExecutionCallback [lindex $each 3]]}
        trace remove {*}$each
    }
}

# Builds the new stacks on top of the waiting ones, which never go on.
proc ::tclrun::live::RunOnTop {start} {
    variable toleratedDepth
    if {[Coroutine] ne ""} {::yieldto ::tclrun::live::RunOnTop $start}
    set excess [expr {[::tcl::info::frame] - $toleratedDepth}]
    if {$excess > 0} {
        interp recursionlimit {} [expr {[interp recursionlimit {}] + $excess}]
        incr toleratedDepth $excess
    }
    Configure foreign 0
    uplevel #0 [list ::tclrun::live::RunUnwindably $start]
    # The host's own end lies under the old stacks. This is what a Tcl shell does there.
    main::Finish
    catch {uplevel #0 {exit 0}}
    Quit 0
}
