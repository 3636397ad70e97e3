# The places in a snapshot's parts where a script's value can be.

namespace eval ::tclrun::copies {
    # Parts that hold only names, paths and the agent's own notes, and those that `MapHolders` takes apart.
    variable OTHER_PARTS {
        channels commands copies foreign frames inputs libraries namespaces natives packages process removed variables
    }
}

# Passes each place through a command, which returns its new content. `ofVariable` gets a variable's name and record.
# `ofText` gets words for the user that name the place, whether it holds `data` or `code`, and the text.
proc ::tclrun::copies::MapHolders {parts ofVariable ofText} {
    variable OTHER_PARTS
    dict for {name record} [dict get $parts variables] {
        if {$name ne "::argv0"} {dict set parts variables $name [{*}$ofVariable $name $record]}
    }
    set stacks {}
    foreach stack [dict get $parts frames] {
        set frames {}
        foreach frame $stack {lappend frames [MapFrame $frame $ofVariable $ofText]}
        lappend stacks $frames
    }
    dict set parts frames $stacks
    dict for {name description} [dict get $parts commands] {
        dict set parts commands $name [{*}$ofText "the command [string trimleft $name :]" code $description]
    }
    dict for {name change} [dict get $parts process environment] {
        dict set parts process environment $name [{*}$ofText env($name) data $change]
    }
    foreach {path holder kind} {
        errors {} data   timers "a timer" code   {agent saveHooks} "a hook" code   {agent restoreHooks} "a hook" code
    } {
        dict set parts process {*}$path [{*}$ofText $holder $kind [dict get $parts process {*}$path]]
    }
    dict for {name value} [dict remove $parts {*}$OTHER_PARTS] {
        dict set parts $name [{*}$ofText "the saved $name" code $value]
    }
    return $parts
}

proc ::tclrun::copies::MapFrame {frame ofVariable ofText} {
    if {[dict exists $frame locals]} {
        dict for {name record} [dict get $frame locals] {dict set frame locals $name [{*}$ofVariable $name $record]}
        # The arguments come back with the locals, so the words of the call need no name. A lambda is among them.
        set call [dict get $frame call]
        set first [expr {[dict exists $frame name] ? 1 : 2}]
        dict set frame call [list {*}[lrange $call 0 $first-1] {*}[{*}$ofText {} data [lrange $call $first end]]]
        if {$first == 2} {dict set frame call [{*}$ofText "a lambda" code [dict get $frame call]]}
    }
    foreach key {records result} {
        if {![dict exists $frame $key]} continue
        dict set frame $key [{*}$ofText "a loop or an unfinished command" data [dict get $frame $key]]
    }
    return $frame
}
