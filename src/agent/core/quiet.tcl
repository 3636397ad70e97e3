# Keeps the agent's own work out of the script's sight.

namespace eval ::tclrun {
    # Set while the agent changes things itself, so that its watchers look away.
    variable busy 0
    variable nothing {}
    variable hasErrorStack [llength [info commands ::tcl::info::errorstack]]
    # The script's ::errorInfo and ::errorCode, put aside while the agent is busy.
    variable errorState {}
    # The agent's traces on ::errorInfo: an operation to its callback. They are off while the agent is busy.
    variable errorTraces {}
    # The words of each call of `Watch` so far, as the keys of a dict.
    variable watches {}
}

# Runs a command without disturbing ::errorInfo, ::errorCode and `info errorstack`. The first two are in `errorState`
# meanwhile.
proc ::tclrun::Quietly {args} {
    variable busy
    variable errorState
    if {$busy} {return [{*}$args]}
    set errorState {}
    foreach name {::errorInfo ::errorCode} {
        if {[info exists $name]} {dict set errorState $name [set $name]}
    }
    set busy 1
    SwitchErrorTraces remove
    set stack {}
    if {$::tclrun::hasErrorStack} {set stack [::tcl::info::errorstack]}
    set code [catch {{*}$args} result options]
    if {[llength $stack] > 0} {catch {return -level 0 -code error -errorinfo - -errorstack $stack}}
    foreach name {::errorInfo ::errorCode} {
        if {[dict exists $errorState $name]} {set $name [dict get $errorState $name]} else {unset -nocomplain $name}
    }
    SwitchErrorTraces add
    set busy 0
    return -options $options $result
}

# Cuts from an error's trace the agent's own `uplevel`, and returns the line that it named.
proc ::tclrun::CutUplevel {optionsName} {
    upvar 1 $optionsName options
    set trace [dict get $options -errorinfo]
    set at [string last "\n    (\"uplevel\" body line " $trace]
    if {$at < 0} {return 1}
    regexp -start $at {line (\d+)} $trace -> line
    dict set options -errorinfo [string range $trace 0 $at-1]
    return $line
}

# Cuts the last quoted command too, since Tcl will quote the script's own call in its place.
proc ::tclrun::CutCall {optionsName} {
    upvar 1 $optionsName options
    CutUplevel options
    set trace [dict get $options -errorinfo]
    set invoked [string last "\n    invoked from within\n\"" $trace]
    if {$invoked > [string last "\n    while executing\n\"" $trace]} {
        dict set options -errorinfo [string range $trace 0 $invoked-1]
    } else {
        dict unset options -errorinfo
    }
}

# Given the options of a `catch`, returns those with which `return` makes the present proc end in the same way.
proc ::tclrun::Outward {options} {dict incr options -level}

# Runs a real command for the caller's caller. A failure ends the calling wrapper as the real one would have ended.
proc ::tclrun::Forward {command} {
    set code [catch {uplevel 2 $command} result options]
    if {$code == 0} {return $result}
    if {$code == 1} {CutCall options}
    regsub {^(wrong # args: should be ")::tclrun::(?:real::)?} $result {\1} result
    regsub {^(wrong # args: should be ")::tcl::(\w+)::} $result {\1\2 } result
    return -options [Outward [Outward $options]] $result
}

proc ::tclrun::Watch {command operation handler} {
    if {[namespace which -command $command] eq ""} return
    if {"leave" in $operation} {RelayResult $command}
    trace add execution $command $operation ::tclrun::$handler
    dict set ::tclrun::watches [list $command $operation $handler] {}
}

# The calls of `Watch` whose traces are in place now.
proc ::tclrun::PresentWatches {} {
    set present {}
    foreach watch [dict keys $::tclrun::watches] {
        lassign $watch command operation handler
        if {[namespace which -command $command] eq ""} continue
        if {[list $operation ::tclrun::$handler] in [trace info execution $command]} {lappend present $watch}
    }
    return $present
}

# For a trace's callback: whether the traced command was the agent's.
proc ::tclrun::ByAgent {} {
    variable busy
    expr {$busy || [IsOwn [uplevel 2 ::tclrun::Here]::]}
}

proc ::tclrun::SwitchErrorTraces {action} {
    variable errorTraces
    foreach {operation callback} $errorTraces {trace $action variable ::errorInfo $operation $callback}
}

# Sets the agent's trace for reads or writes of ::errorInfo. An empty callback takes it away.
proc ::tclrun::TraceErrorInfo {operation callback} {
    variable errorTraces
    variable busy
    if {!$busy && [dict exists $errorTraces $operation]} {
        trace remove variable ::errorInfo $operation [dict get $errorTraces $operation]
    }
    dict unset errorTraces $operation
    if {$callback eq ""} return
    dict set errorTraces $operation $callback
    if {!$busy} {trace add variable ::errorInfo $operation $callback}
}

# For use under `Quietly`: what ::errorInfo and ::errorCode are for the script, as a dict.
proc ::tclrun::ScriptErrorState {} {
    variable errorState
    return $errorState
}

proc ::tclrun::SetScriptErrorState {state} {variable errorState $state}
