# Watches variables. A trace on one that has no value yet would show: `upvar` refuses such a name, and inside
# `namespace eval` it draws writes that belong elsewhere. So it is lifted for those, and then the statements
# that mention the name look for the variable, as they do for locals.

::tclrun::Module watch {
    uses {variables driver script main}
    public {StartWatches WatchAfter WatchAfterLink WatchBefore WatchBeforeLink}
}

namespace eval ::tclrun::watch {
    # The names as the user gave them.
    variable watched {}
    variable namespaceDepth 0
    variable isWatching 0
    variable openStatements
    array set openStatements {}
}

proc ::tclrun::watch::StartWatches {names} {
    variable watched
    foreach name $names {lappend watched [FromSystem $name]}
    Watch ::tclrun::main::RunMain enter watch::BeginWatches
}

proc ::tclrun::watch::BeginWatches {args} {
    variable isWatching 1
    Watch ::tcl::namespace::eval {enter leave} watch::WatchNamespaceEval
    if {[info tclversion] < 9} {Watch ::tclrun::variables::Linked enter watch::WatchElementLink}
    Watch ::tclrun::driver::Enter leave watch::WatchRebuilt
    ArmWatches 0
}

# What a frame had before the stop is no new write.
proc ::tclrun::watch::WatchRebuilt {args} {ArmWatches 0 [expr {[info level] - 1}]}

proc ::tclrun::watch::WatchTrace {name} {list {write unset} [list ::tclrun::watch::Watched $name]}

proc ::tclrun::watch::IsWatched {level base name} {expr {[WatchTrace $name] in [variables::TracesAt $level $base]}}

proc ::tclrun::watch::AttachWatch {level base name isNew} {
    uplevel #$level [list ::tclrun::trace add variable $base {*}[WatchTrace $name]]
    upvar #$level $base variable
    if {!$isNew || [variables::ScriptTraces [trace info variable variable]] ne ""} return
    if {[array exists variable]} {
        foreach key [array names variable] {ReportWrite $name $level $base $key}
    } elseif {[info exists variable]} {
        ReportWrite $name $level $base
    }
}

# Traces each watched variable that is not traced, where that cannot show. `isNew` reports what they hold.
proc ::tclrun::watch::ArmWatches {isNew {level 0}} {
    variable watched
    variable namespaceDepth
    foreach name $watched {
        set base [BaseName $name]
        set full [Qualified :: $base]
        if {[namespace exists [NamespaceOf $full]] && ![IsWatched 0 $full $name]
            && ($namespaceDepth == 0 || [namespace which -variable $full] ne "")} {
            AttachWatch 0 $full $name $isNew
        }
        if {$level > 0 && ![string match *::* $base] && $base in [uplevel #$level ::tcl::info::locals]
            && ![IsWatched $level $base $name]} {
            AttachWatch $level $base $name $isNew
        }
    }
}

proc ::tclrun::watch::LiftWatches {} {
    variable watched
    foreach name $watched {
        set full [Qualified :: [BaseName $name]]
        if {[IsWatched 0 $full $name] && $full ni [::tcl::info::vars $full]} {
            trace remove variable $full {*}[WatchTrace $name]
        }
    }
}

proc ::tclrun::watch::WatchNamespaceEval {args} {
    variable namespaceDepth
    if {$::tclrun::busy} return
    if {[lindex $args end] eq "enter"} {
        incr namespaceDepth
        LiftWatches
    } else {
        incr namespaceDepth -1
        ArmWatches 1
    }
}

# Tcl cannot tell the place of a compiled `set`, so each level lists the statements that are open in it.
proc ::tclrun::watch::OpenStatements {level} {
    expr {[IsProcLevel $level] ? "tclrun'open" : "::tclrun::watch::openStatements($level)"}
}

# A statement that was left by a jump is still in the list, until it or one around it comes again.
proc ::tclrun::watch::MarkStatement {key isOpen} {
    set level [expr {[info level] - 2}]
    upvar #$level [OpenStatements $level] open
    if {![info exists open]} {set open {}}
    set at [lsearch -exact $open $key]
    if {$isOpen} {set open [linsert [expr {$at < 0 ? $open : [lrange $open 0 $at-1]}] end $key]}
    # A local that is first seen before a statement is an argument, or a loop's variable.
    if {$::tclrun::watch::isWatching} {ArmWatches 1 $level}
    if {!$isOpen && $at >= 0} {set open [lrange $open 0 $at-1]}
}

proc ::tclrun::watch::WatchBefore {key} {MarkStatement $key 1}

proc ::tclrun::watch::WatchBeforeLink {key} {LiftWatches}

proc ::tclrun::watch::WatchAfter {key result} {
    MarkStatement $key 0
    return $result
}

proc ::tclrun::watch::WatchAfterLink {key result} {
    if {$::tclrun::watch::isWatching} {ArmWatches 0}
    return $result
}

proc ::tclrun::watch::Watched {name base key operation} {
    set level [expr {[info level] - 1}]
    if {$operation eq "write"} {
        upvar 1 $base variable
        if {$key ne "" || [array exists variable]} {
            ReportWrite $name $level $base $key
        } else {
            ReportWrite $name $level $base
        }
        return
    }
    SendWatch $name $level [lsearch -all -inline -not -exact [list $key] {}] unset {}
    if {$key eq ""} {ArmWatches 0}
}

# Traces on the variable are off while this runs, so reading it has no effect.
proc ::tclrun::watch::ReportWrite {name level base args} {
    upvar #$level $base variable
    if {[llength $args] == 0} {
        if {[info exists variable]} {SendWatch $name $level {} write $variable}
    } elseif {[array exists variable]} {
        if {[info exists variable([lindex $args 0])]} {SendWatch $name $level $args write $variable([lindex $args 0])}
    } elseif {[info exists variable]} {
        SendWatch $name $level $args write $variable
    }
}

# `keys` is empty, or holds the element's key.
proc ::tclrun::watch::SendWatch {name level keys operation value} {
    if {$::tclrun::busy || $::tclrun::rebuilding} return
    set base [BaseName $name]
    if {$base ne $name && [llength $keys] > 0 && $name ne "${base}([lindex $keys 0])"} return
    variables::TellSecrets
    upvar #$level [OpenStatements $level] open
    set statement [expr {[info exists open] ? [lindex $open end] : ""}]
    set place [expr {$statement eq "" ? [lindex [script::Places 1] 1] : ""}]
    Ask watched $base $keys $operation [Preview $value] $statement $place [script::ProcNameAt $level]
}

# Before Tcl 9, a write through a link to an element fires no trace on its array, so the element gets one of its own.
proc ::tclrun::watch::WatchElementLink {command operation} {
    variable watched
    if {![regexp {^([^(]+)\((.*)\)$} [lindex $command 1] element base key]} return
    for {set level [expr {[info level] - 1}]} {$level >= 0} {incr level -1} {
        foreach name $watched {
            set callback [list write [list ::tclrun::watch::ElementWatched $name $key]]
            if {[IsWatched $level $base $name] && [uplevel #$level [list ::array exists $base]]
                && $callback ni [variables::TracesAt $level $element]} {
                uplevel #$level [list ::tclrun::trace add variable $element {*}$callback]
            }
        }
    }
}

proc ::tclrun::watch::ElementWatched {name key link index operation} {
    upvar 1 $link variable
    if {![array exists variable] && [info exists variable]} {
        SendWatch $name [expr {[info level] - 1}] [list $key] write $variable
    }
}
