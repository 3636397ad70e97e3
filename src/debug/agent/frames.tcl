# Looks into frames, and evaluates in them, for a person.

# Runs a proc that takes a level first. `frame` is {level N}, or {copy NAMESPACE LOCALS} for one that no level reaches.
proc ::tclrun::debug::InFrame {frame name args} {
    lassign $frame how detail locals
    if {$how eq "level"} {return [$name $detail {*}$args]}
    set namespace [expr {[namespace exists $detail] ? $detail : "::"}]
    apply [list {} [list ::tclrun::debug::InCopy $locals $name $args] $namespace]
}

proc ::tclrun::debug::InCopy {locals name arguments} {
    set level [expr {[info level] - 1}]
    foreach {local kind value} $locals {
        upvar 1 $local variable
        if {$kind eq "array"} {array set variable $value} else {set variable $value}
    }
    $name $level {*}$arguments
}

# As `Evaluate`, but nothing is saved meanwhile, and the script's ::errorInfo and ::errorCode stay.
proc ::tclrun::debug::EvaluateAside {level script} {
    Configure isAside 1
    set outcome [failure::KeepingErrors [list ::tclrun::main::Evaluate $script $level]]
    Configure isAside 0
    return $outcome
}

# At the global level, the script's own variables of every namespace.
proc ::tclrun::debug::VariableNames {level} {
    if {[IsProcLevel $level]} {return [WithoutTemporaries [uplevel #$level ::tcl::info::vars]]}
    set names {}
    foreach namespace [expr {$level == 0 ? [ScriptNamespaces] : [list [LevelNamespace $level]]}] {
        foreach name [::tcl::info::vars [string trimright $namespace :]::*] {
            if {$name in {::env ::errorInfo ::errorCode} || [checkpoint::IsForeignVariable $name]} continue
            lappend names [expr {$level == 0 ? [string range $name 2 end] : [namespace tail $name]}]
        }
    }
    return $names
}

# Runs a script in the caller while the script's traces on a variable are off.
proc ::tclrun::debug::Untraced {level name script} {
    set traces {}
    variables::AddTraces traces $level $name
    foreach command [variables::TraceCommands $traces remove] {uplevel #$level $command}
    catch {uplevel 1 $script}
    foreach command [variables::TraceCommands $traces] {uplevel #$level $command}
}

proc ::tclrun::debug::DescribeVariables {level longest} {
    set described {}
    foreach name [lsort -dictionary [VariableNames $level]] {
        lappend described {*}[DescribeVariable $level $longest $name]
    }
    return $described
}

# A list of one description, which is empty if the variable has no value. A description has the name, the kind
# (`array`, `dict` or `scalar`), the size, and the start of the value. `upvar` would create a missing array.
proc ::tclrun::debug::DescribeVariable {level longest name} {
    set described {}
    set describe {
        if {[uplevel #$level [list ::array exists $name]]} {
            lappend described [list $name array [uplevel #$level [list ::array size $name]] {}]
        } elseif {[uplevel #$level [list ::tcl::info::exists $name]]} {
            lappend described [DescribeValue $name [uplevel #$level [list ::set $name]] $longest]
        }
    }
    Untraced $level [BaseName $name] {Untraced $level $name $describe}
    return $described
}

# String commands are given a copy, because they would make Tcl forget that the value is a dict.
proc ::tclrun::debug::DescribeValue {name value longest} {
    set kind [expr {[TypeOf $value] eq "dict" ? "dict" : "scalar"}]
    set text " $value"
    list $name $kind [expr {[string length $text] - 1}] [string range $text 1 $longest]
}

proc ::tclrun::debug::DescribeElements {level longest name first count} {
    upvar #$level $name variable
    set described {}
    Untraced $level $name {
        foreach key [lrange [lsort -dictionary [array names variable]] $first [expr {$first + $count - 1}]] {
            Untraced $level ${name}($key) {lappend described [DescribeValue $key $variable($key) $longest]}
        }
    }
    return $described
}

# Where no checkpoint can say so: the marked commands that are running, each with its level and that level's call.
proc ::tclrun::debug::RunningCommands {} {
    set commands {}
    for {set depth 1; set top [::tcl::info::frame]} {$depth < $top} {incr depth} {
        set frame [::tcl::info::frame $depth]
        if {![dict exists $frame cmd] || ![regexp {^[^\s]*\v} [dict get $frame cmd]]} continue
        set level [expr {[dict exists $frame level] ? [info level] - [dict get $frame level] : ""}]
        set call [expr {$level ne "" && $level > 0 ? [code::OriginalCall [info level $level]] : ""}]
        lappend commands [list [string range [dict get $frame cmd] 0 250] $level $call]
    }
    # Tcl gives no level for a block that the agent runs, such as a button's command.
    if {[llength $commands] > 0 && [lindex $commands end 1] eq ""} {lset commands end 1 [ScriptLevel]}
    list [Coroutine] $commands
}

# Rows of text for channels, packages, libraries and timers.
proc ::tclrun::debug::Surroundings {} {
    set found {channels {} packages {} libraries {} timers {}}
    foreach channel [lsort -dictionary [ScriptChannels]] {
        set detail {}
        if {[info exists ::tclrun::process::openFiles($channel)]} {
            set detail "[lindex $::tclrun::process::openFiles($channel) 0] at [chan tell $channel]"
        } elseif {[string match sock* $channel]} {
            catch {chan configure $channel -sockname} detail
        }
        dict lappend found channels [list $channel $detail]
    }
    foreach name [lsort -dictionary [package names]] {
        if {[package provide $name] ne ""} {dict lappend found packages [list $name [package provide $name]]}
    }
    foreach library [info loaded {}] {dict lappend found libraries [lreverse $library]}
    foreach id [lreverse [after info]] {
        lassign [after info $id] script kind
        if {[info exists ::tclrun::process::deadlines($id)]} {
            set kind "in [expr {max($::tclrun::process::deadlines($id) - [::tcl::clock::microseconds], 0) / 1000}] ms"
        }
        dict lappend found timers [list $id $kind $script]
    }
    return $found
}
