# Gives a kept process edited code. The old stacks cannot be unwound without running their `finally` clauses
# and traces, so new ones are built on top of them, and the old ones never go on.

::tclrun::Module keepalive {
    uses {code variables commands process checkpoint driver main}
    public {FinishRefresh ReadStacks Redefine RenewInput RunOnTop SetPlainNewlines}
}

namespace eval ::tclrun::keepalive {
    variable heldRestoreHooks {}
    variable retiredCoroutines 0
    variable refreshed {}
    variable plainNewlines {}
    # How deep the old stacks may get before the recursion limit, which the script can see, is raised for them.
    variable toleratedDepth 100
}

# Forgets that standard input had ended. With `drops`, also what is unread of it, and returns how much that was.
proc ::tclrun::keepalive::RenewInput {drops} {Quietly keepalive::ReadInputAway $drops}

proc ::tclrun::keepalive::ReadInputAway {drops} {
    if {"stdin" ni [ScriptChannels] || [info exists ::tclrun::process::openFiles(stdin)]} {return 0}
    set unread {}
    if {$drops} {
        set blocking [chan configure stdin -blocking]
        chan configure stdin -blocking 0
        catch {set unread [chan read stdin]}
        chan configure stdin -blocking $blocking
    }
    catch {chan read stdin 0}
    string length $unread
}

# Tcl ends lines with CR LF on a terminal. These handles lead to one whose client has none.
proc ::tclrun::keepalive::SetPlainNewlines {handles} {
    variable plainNewlines
    foreach handle $plainNewlines[set plainNewlines {}] {ChangeTranslation $handle lf crlf}
    foreach handle $handles {
        if {[ChangeTranslation $handle crlf lf]} {lappend plainNewlines $handle}
    }
}

proc ::tclrun::keepalive::ChangeTranslation {handle from to} {
    if {$handle ni [ScriptChannels] || [chan configure $handle -translation] ne $from} {return 0}
    chan configure $handle -translation $to
    return 1
}

# Takes the frames' values from memory rather than the checkpoint, which lacks the transient ones.
# Returns the name of a filter that is in the way, if any.
proc ::tclrun::keepalive::ReadStacks {} {
    variable refreshed
    set snapshot [variables::WithoutTransients ::tclrun::checkpoint::Snapshot 0]
    set filter [RunningFilter [dict get $snapshot parts]]
    if {$filter ne ""} {return $filter}
    set refreshed $snapshot
    set restored [dict get $snapshot parts]
    # A restore leaves alone the timers that it is told of and finds set.
    set timers {}
    foreach id [after info] {lappend timers [list [scan $id after#%d] {} idle]}
    dict set restored process timers $timers
    dict set restored process timerCount 0
    Configure checkpoint::restored $restored
    return
}

# An object skips its filters until the one that runs calls `next` or returns, which an old stack never does.
proc ::tclrun::keepalive::RunningFilter {parts} {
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

# Defines the script's procs and methods again, as a restore would.
proc ::tclrun::keepalive::Redefine {} {
    variable heldRestoreHooks $::tclrun::checkpoint::restoreHooks
    Configure checkpoint::restoreFolder {} checkpoint::restoreHooks {}
    code::ForgetLambdas
    driver::ForgetBlocks
    Quietly keepalive::LiftTraces {*}[dict get $::tclrun::checkpoint::restored traces]
    Quietly keepalive::RedefineParts $::tclrun::checkpoint::restored
}

# FinishRestoring puts them back.
proc ::tclrun::keepalive::LiftTraces {variableTraces commandTraces} {
    foreach command [variables::TraceCommands $variableTraces remove] {uplevel #0 $command}
    foreach each $commandTraces {
        if {[lindex $each 0] eq "execution"} {lset each 3 [variables::ExecutionCallback [lindex $each 3]]}
        trace remove {*}$each
    }
}

proc ::tclrun::keepalive::RedefineParts {parts} {
    commands::BeforeDefine
    dict for {name description} [lindex [checkpoint::Difference [dict get $::tclrun::checkpoint::baseline commands] [dict get $parts commands]] 0] {
        set saved [lassign $description kind]
        if {$kind ne "proc"} continue
        code::RestoreProc $name $saved
        commands::CommandChanged $name
    }
    dict for {name description} [lindex [checkpoint::Difference [dict get $::tclrun::checkpoint::baseline objects] [dict get $parts objects]] 0] {
        if {[dict exists $description definition]} {commands::DefineSide class $name [dict get $description definition]}
        commands::DefineSide object $name [dict get $description object]
    }
}

proc ::tclrun::keepalive::RunOnTop {start} {
    variable toleratedDepth
    if {[Coroutine] ne ""} {::yieldto ::tclrun::keepalive::RunOnTop $start}
    Quietly keepalive::RetireCoroutines
    set excess [expr {[::tcl::info::frame] - $toleratedDepth}]
    if {$excess > 0} {
        interp recursionlimit {} [expr {[interp recursionlimit {}] + $excess}]
        incr toleratedDepth $excess
    }
    Configure foreign 0
    uplevel #0 [list ::tclrun::main::RunMain $start]
    # The host's own end lies under the old stacks. This is what a Tcl shell does there.
    main::Finish
    catch {uplevel #0 {exit 0}}
    Quit 0
}

# Deleting them would fire the traces on their variables.
proc ::tclrun::keepalive::RetireCoroutines {} {
    variable refreshed
    variable retiredCoroutines
    foreach stack [lrange [dict get $refreshed stacks] 1 end] {
        rename [dict get $stack coroutine] ::tclrun::spare::coroutine[incr retiredCoroutines]
    }
    set refreshed {}
}

proc ::tclrun::keepalive::FinishRefresh {} {
    variable heldRestoreHooks
    Configure checkpoint::restoreHooks $heldRestoreHooks
}
