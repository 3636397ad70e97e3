# Rebuilds saved stacks. Each frame runs a continuation, which calls `Next` where the frame was waiting.

namespace eval ::tclrun::driver {
    # The stack being rebuilt, its frames still to come, and the one being entered.
    variable rebuilt {}
    variable comingFrames {}
    variable entering {}
    variable held {}
    variable localTraces {}
}

# `plan` has a dict for each stack. Its frames hold the saved values, and from tclrun `kind`, `unit`, `text`,
# `temporaries` (by record key) and more. Returns the main script's outcome.
proc ::tclrun::driver::Rebuild {plan} {
    variable rebuilt
    variable comingFrames
    Configure rebuilding 1
    foreach rebuilt [lrange $plan 1 end] {
        set comingFrames [dict get $rebuilt frames]
        set name [dict get $rebuilt coroutine]
        stack::ClearDrivers $name
        uplevel #0 [list ::coroutine $name {*}[uplevel #0 ::tclrun::driver::Next]]
    }
    set rebuilt [lindex $plan 0]
    set comingFrames [lassign [dict get $rebuilt frames] main]
    SetTemporaries $main
    RunFile 0 [dict get $main unit] [dict get $main name] [list [dict get $main index] r [dict get $main text]] \
        [dict filter $main key result]
}

proc ::tclrun::driver::SetTemporaries {frame} {
    dict for {key name} [dict get $frame temporaries] {
        # A loop that was not counted stays so.
        set value [expr {[string match *shown $key] ? -10 ** 15 : ""}]
        if {[dict exists $frame records $key]} {set value [dict get $frame records $key]}
        uplevel 2 [list ::set $name $value]
    }
}

# Entering a loop or handler again assigns its variables. These get their saved values back in `Next`.
proc ::tclrun::driver::Hold {args} {
    variable held
    foreach name [concat {*}$args] {
        upvar 1 $name variable
        if {[array exists variable]} {
            lappend held [list ::array set $name [array get variable]]
            unset variable
        }
        lappend held [if {[info exists variable]} {list ::set $name $variable} else {list ::unset -nocomplain -- $name}]
    }
}

proc ::tclrun::driver::Remaining {items variables done} {lrange $items [expr {$done * [llength $variables]}] end}

proc ::tclrun::driver::Forced {outcome condition} {return "\$::tclrun::rebuilding ? $outcome : ($condition)"}

# Raises the error whose options a handler's variable holds, if it still leads to that handler.
proc ::tclrun::driver::RaiseAgain {name kind pattern} {
    upvar 1 $name options
    if {![info exists options] || [array exists options] || ![dict exists $options -errorcode]
        || ![dict exists $options -errorinfo]} return
    set code [dict get $options -errorcode]
    if {$kind eq "trap" ? [lrange $code 0 [llength $pattern]-1] ne [list {*}$pattern] : $pattern ni {error 1}} return
    return -code error -errorcode $code -errorinfo [dict get $options -errorinfo] \
        [lindex [split [dict get $options -errorinfo] \n] 0]
}

# Puts a handler's options in the place of the body's, which `try` adds to an error's.
proc ::tclrun::driver::Supersede {name later} {
    upvar 1 $name options
    if {[info exists options] && [dict get $later -code] == 1 && [dict get $later -level] == 0} {
        dict set later -during $options
    }
    set options $later
}

proc ::tclrun::driver::Astray {} {Ask broken "A switch around the stop took another arm than before"}

# The words of the call that rebuilds the next frame.
proc ::tclrun::driver::Next {} {
    variable held
    variable localTraces
    variable comingFrames
    variable entering
    foreach command [concat [lreverse $held] $localTraces] {uplevel 1 $command}
    set held {}
    set localTraces {}
    if {[llength $comingFrames] == 0} {return ::tclrun::driver::Arrive}
    set caller $entering
    set comingFrames [lassign $comingFrames entering]
    set kind [dict get $entering kind]
    if {$kind in {file block}} {SetTemporaries $entering}
    if {$kind eq "file"} {return ::tclrun::driver::ReenterFile}
    set name [expr {[dict exists $entering name] ? [dict get $entering name] : ""}]
    set formals [expr {$kind eq "block" ? "" : [dict get $entering formals]}]
    code::Adopt $name [list $formals {*}[dict get $entering body]]
    if {$kind eq "block"} {return ::tclrun::driver::ReenterBlock}
    set call [dict get $entering call]
    if {$kind eq "lambda"} {return [LambdaCall $call]}
    set namespace [dict get $entering namespace]
    set reached [uplevel 1 [list ::tclrun::Which [lindex $call 0]]]
    if {$kind eq "method"} {
        set isChained [expr {[dict get $entering isNext] && [dict get $caller name] eq [dict get $entering name]}]
        if {[code::IsLifecycleMethod [dict get $entering name]] && !$isChained} {set call [LifecycleCall]}
        StandInMethod
        if {[dict get $entering isNext] && [lindex $call 0] ne "${namespace}::my"} {
            return [linsert $call 0 ::tclrun::driver::CallNext]
        }
        set isReached [expr {$reached ne "" && ([lindex $call 0] ne "my" || $reached eq "${namespace}::my")}]
    } else {
        set standIn [StandInProc]
        set isReached [Reaches [uplevel 1 [list ::tclrun::Which [lindex $call 0]]] $standIn]
        if {!$isReached && ![Reaches [namespace eval $namespace [list ::tclrun::Which [lindex $call 0]]] $standIn]} {
            lset call 0 $standIn
        }
        if {!$isReached && $::tclrun::isTcl85} {return [lreplace $call 0 0 $standIn]}
    }
    # After a tailcall, the name was looked up in a frame that is gone.
    if {$isReached} {return $call}
    list ::tclrun::apply [list words {::tailcall {*}$words} $namespace] $call
}

proc ::tclrun::driver::Reaches {command standIn} {expr {$command ne "" && [namespace origin $command] eq $standIn}}

proc ::tclrun::driver::LambdaCall {call} {
    variable entering
    set text [dict get $entering text]
    code::NoteLambda $text [lindex $call 1]
    set apply [expr {[namespace tail [lindex $call 0]] eq "apply" ? [lindex $call 0] : "::apply"}]
    lreplace $call 0 1 $apply [lreplace [lindex $call 1] 1 1 $text]
}

# Defines the proc for one call as its continuation, and notes how to put the real one back.
proc ::tclrun::driver::StandInProc {} {
    variable entering
    set name [Qualified [dict get $entering namespace] [namespace tail [dict get $entering name]]]
    # A proc that was renamed while it ran is called by its old name.
    set called [lindex [dict get $entering call] 0]
    if {[uplevel 2 [list ::tclrun::Which $called]] eq ""
        && [namespace which -command [Qualified [dict get $entering namespace] [namespace tail $called]]] eq ""} {
        set name [Qualified [dict get $entering namespace] [namespace tail $called]]
    }
    if {[info procs $name] ne "" && [namespace origin $name] eq $name} {
        code::StopWaiting $name
        dict set entering putBack [list [list code::Define $name [code::Formals $name] [::tcl::info::body $name]]]
    } else {
        while {[namespace which -command $name] ne ""} {append name '}
        dict set entering putBack [list [list rename $name {}]]
    }
    code::Define $name [dict get $entering formals] [dict get $entering text]
    return $name
}

proc ::tclrun::driver::StandInMethod {} {
    variable entering
    set owner [dict get $entering owner]
    set name [dict get $entering name]
    dict set entering putBack [code::MethodCommands $owner $name {*}[code::MethodDefinition $owner $name]]
    foreach command [code::MethodCommands $owner $name [dict get $entering formals] [dict get $entering text]] {
        Quietly {*}$command
    }
}

# The first command of a stand-in.
proc ::tclrun::driver::Enter {} {
    variable entering
    variable localTraces
    if {[dict exists $entering putBack]} {
        foreach command [dict get $entering putBack] {Quietly {*}$command}
    }
    set level [expr {[info level] - 1}]
    uplevel 1 [list ::unset -nocomplain -- {*}[uplevel 1 ::tcl::info::locals]]
    Quietly variables::RestoreVariables $level [dict get $entering locals]
    set localTraces [variables::TraceCommands [dict get $entering traces]]
    SetTemporaries $entering
}

proc ::tclrun::driver::ReenterFile {} {
    variable entering
    set batch [list [dict get $entering index] r [dict get $entering text]]
    lassign [RunFile [expr {[info level] - 1}] [dict get $entering unit] [dict get $entering name] $batch $entering] \
        result options
    return -options [Outward $options] $result
}

proc ::tclrun::driver::ReenterBlock {} {
    variable entering
    set prefix [dict get $entering prefix]
    if {$prefix ne ""
        && [uplevel 1 [list ::tclrun::driver::NamespaceNamed [lindex $prefix 2]]] ne [dict get $entering namespace]} {
        lset prefix 2 [dict get $entering namespace]
    }
    lassign [RunBlock [dict get $entering how] [expr {[info level] - 1}] [dict get $entering target] $prefix \
        [dict get $entering text] 1 [dict get $entering elapsed]] result options
    return -options $options $result
}

proc ::tclrun::driver::NamespaceNamed {name} {Qualified [uplevel 1 ::tclrun::Here] $name}

# Stands where the innermost frame of a stack was waiting. A coroutine waits here for its turn.
proc ::tclrun::driver::Arrive {} {
    variable rebuilt
    set stack $rebuilt
    switch -- [dict get $stack tip] {
        yield {tailcall ::yield}
        yieldto {tailcall ::yieldto ::list}
    }
    if {[dict get $stack coroutine] ne ""} ::yield
    if {[dict get $stack tip] eq "resume"} {tailcall [dict get $stack next]}
    Configure rebuilding 0
    checkpoint::FinishRestoring
    Announce stateKept
    set value [Ask arrived]
    safepoint::WentOn
    return $value
}
