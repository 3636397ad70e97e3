# Reads the call stacks: the main one, and that of each coroutine.

namespace eval ::tclrun::stack {
    # The depth in `info frame` at which the main script begins.
    variable baseDepth 0
    # While a snapshot is taken at a failure: a dict of its `kind` and `coroutine`. For an error it also has the `cmd`
    # as the trace quotes it, its `line`, and the start of the `message`.
    variable failing {}
    # The stacks as they were read from outside a running coroutine: a result and its options.
    variable outcome {}
}

proc ::tclrun::stack::Obstacle {what} {return -code error -errorcode {TCLRUN OBSTACLE} $what}

# The frames above a depth that are the script's, with the word "driver" wherever a file or block begins.
proc ::tclrun::stack::RawFrames {base} {
    variable driverProcs
    set frames {}
    set agentCommand {}
    for {set depth [expr {$base + 1}]; set top [::tcl::info::frame]} {$depth < $top} {incr depth} {
        set frame [FrameAt $depth]
        if {![dict exists $frame cmd]} {dict set frame cmd {}}
        set command [dict get $frame cmd]
        set proc [expr {[dict exists $frame proc] ? [dict get $frame proc] : ""}]
        switch -- [dict get $frame type] {
            source {set isAgent [expr {[dict get $frame file] eq $::tclrun::bootFile}]}
            proc {set isAgent [IsOwn $proc]}
            default {
                # When compiled code goes stale, Tcl evaluates its commands again from their text.
                set isAgent [expr {$command ne "" && ![string match uplevel* $agentCommand]
                    && [string first $command $agentCommand] >= 0}]
            }
        }
        if {!$isAgent} {
            # The agent's own call of `namespace eval` or `next` stands for the script's, which is there already.
            if {![string match {uplevel *$wrappedCall} $agentCommand]} {lappend frames $frame}
            set agentCommand {}
            continue
        }
        set agentCommand $command
        if {$proc in $driverProcs && [lindex $frames end] ne "driver"} {lappend frames driver}
    }
    return $frames
}

# What tclrun needs to place a frame. One without a mark comes with the body that it runs in.
proc ::tclrun::stack::FrameFacts {frame} {
    set command [dict get $frame cmd]
    set facts [dict create type [dict get $frame type] cmd $command]
    if {[regexp {^[^\s]*\v|^\{\*\}\[::expr} $command]} {return [dict replace $facts cmd [string range $command 0 250]]}
    if {[dict exists $frame lambda]} {
        dict set facts lambda [lindex [dict get $frame lambda] 1]
    } elseif {[dict exists $frame method]} {
        if {![catch {code::MethodDefinition [code::MethodOwner $frame] [dict get $frame method]} definition]} {
            dict set facts method [lindex $definition 1]
        }
    } elseif {[dict exists $frame proc] && [info procs [dict get $frame proc]] ne ""
        && ![IsOwn [dict get $frame proc]]} {
        dict set facts proc [::tcl::info::body [dict get $frame proc]]
    }
    return $facts
}

proc ::tclrun::stack::DriverFacts {entry} {
    variable commandIndex
    if {[dict get $entry kind] eq "file"} {
        return [dict create type file unit [dict get $entry unit] index $commandIndex([dict get $entry unit])]
    }
    if {[dict get $entry kind] eq "next"} {return {type next}}
    set mark [code::MarkOf [dict get $entry script]]
    if {$mark ne ""} {list type block block $mark} else {list type block block [dict get $entry script]}
}

# The agent learns of a failure in the callback of a trace, whose frame is not the script's. After an error, Tcl has as
# a rule dropped the frame of the failing command too. The callback's can stand in for that, as it has the same proc.
proc ::tclrun::stack::WithFailingCommand {frames} {
    variable failing
    set callback [lindex $frames end]
    if {$callback in {driver {}} || ![regexp {^::tclrun::\w+::[A-Z]\w* } [dict get $callback cmd]]} {
        if {[dict exists $failing cmd]} {Obstacle "an error whose frame is not known"}
        return $frames
    }
    set frames [lrange $frames 0 end-1]
    if {![dict exists $failing cmd]} {return $frames}
    set command [dict get $failing cmd]
    set last [lindex $frames end]
    if {$last ne "driver" && $last ne "" && [Only $last level] eq [Only $callback level]} {
        if {[string first [regsub {\.\.\.$} $command {}] [dict get $last cmd]] == 0} {
            set frames [lrange $frames 0 end-1]
        }
    }
    linsert $frames end [dict replace $callback type failed cmd $command]
}

# Describes the stack of the current coroutine, or the main one. Returns tclrun's places and the frames' values.
proc ::tclrun::stack::OwnStack {base} {
    variable failing
    set frames [RawFrames $base]
    set isFailing [expr {$failing ne "" && [dict get $failing coroutine] eq [Coroutine]}]
    if {$isFailing} {set frames [WithFailingCommand $frames]}
    set count [llength [lsearch -all -exact $frames driver]]
    set entries [lrange [Drivers] end-[expr {$count - 1}] end]
    if {$count == 0} {set entries {}} elseif {[llength $entries] < $count} {Obstacle "a coroutine that was renamed"}
    set facts {}
    for {set index 0} {$index < [llength $frames]} {incr index} {
        if {[lindex $frames $index] ne "driver"} {
            lappend facts [FrameFacts [lindex $frames $index]]
            continue
        }
        set entries [lassign $entries entry]
        lappend facts [DriverFacts $entry]
        lset frames $index $entry
    }
    if {$isFailing} {lappend facts [dict replace $failing type failing]}
    lassign [Ask locate $facts] places activations
    if {$places eq ""} {Obstacle $activations}
    list $places [FrameValues $frames $activations]
}

# All stacks, the main one first, as dicts of coroutine, tip, next, places and values; and the lost coroutines.
proc ::tclrun::stack::Stacks {coroutines {running {}}} {
    variable baseDepth
    if {$::tclrun::stack::mainUnit eq ""} {return {{} {}}}
    if {$::tclrun::isAside} {Obstacle "a command typed at a prompt"}
    set current [Coroutine]
    if {$current ne ""} {
        if {![CanProbeCoroutines]} {Obstacle "coroutine $current, which this Tcl gives no way to look into"}
        # The frames of whoever resumed this coroutine can only be reached from outside it.
        if {[catch {::yieldto ::tclrun::stack::StacksFromOutside $coroutines [linsert $running 0 $current]}]} {
            Obstacle [BusyCommand]
        }
        lassign $::tclrun::stack::outcome result options
        variable outcome {}
        return -options [Outward $options] $result
    }
    set stacks {}
    set lost {}
    foreach name [linsert $coroutines 0 {}] {
        set position [lsearch -exact [linsert $running 0 {}] $name]
        set next [lindex $running $position]
        set tip [expr {$position < 0 ? [SuspendedBy $name] : $next eq "" ? "stop" : "resume"}]
        if {$name eq ""} {
            set stack [OwnStack $baseDepth]
        } elseif {[catch {Probe $name} stack options]} {
            if {$position >= 0 || [dict get $options -errorcode] ne "TCLRUN OBSTACLE"} {return -options $options $stack}
            dict set lost $name "coroutine $name, which waits under $stack"
            continue
        }
        lassign $stack places values
        lappend stacks [dict create coroutine $name tip $tip next $next places $places values $values]
    }
    list $stacks $lost
}

proc ::tclrun::stack::StacksFromOutside {coroutines running} {
    catch {Stacks $coroutines $running} result options
    variable outcome [list $result $options]
    # A later error's trace would quote this call, so it has a word by which tclrun can take it out.
    tailcall [lindex $running 0] tclrun'resumed
}

# The innermost command that is written in C and calls back into the script.
proc ::tclrun::stack::BusyCommand {} {
    variable baseDepth
    foreach frame [lreverse [RawFrames $baseDepth]] {
        if {$frame ne "driver" && [regexp {^[\w:]+} [dict get $frame cmd] name] && [IsOpaque $name]} {return $name}
    }
    return "a command written in C"
}

# Runs OwnStack inside a suspended coroutine, whose frames follow those of ProbeCoroutine.
proc ::tclrun::stack::Probe {name} {ProbeCoroutine $name ::tclrun::stack::OwnStack [expr {[::tcl::info::frame] + 1}]}
