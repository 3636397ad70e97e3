# The reasons to stop that only a debugger has: a finished step, a changed variable, and an error being raised.

namespace eval ::tclrun::debug {
    # The frames in which a step ends, each as its code, coroutine and level.
    variable stepTargets {}
    # The last value of each watched variable or element, by watch and key.
    variable watchedValues
    array set watchedValues {}
    # Set once a debugger is there to hear of errors.
    variable reportsErrors 0
    Subscribe scriptFailing ::tclrun::debug::ErrorRaised
}

# A hook's condition. At the start of a proc, the frame that was at this level has ended.
proc ::tclrun::debug::EndsStep {codes isEntry} {
    variable stepTargets
    foreach code $codes {
        set target [list $code [Coroutine] [expr {[info level] - 1}]]
        if {$target ni $stepTargets} continue
        if {!$isEntry} {return 1}
        set stepTargets [lsearch -all -inline -not -exact $stepTargets $target]
    }
    return 0
}

# Returns the name that reaches the variable from any frame, if there is one.
proc ::tclrun::debug::WatchVariable {level id name} {
    variable watchedValues
    regexp {^([^(]*)(.*)$} $name -> base element
    set full [FullName $level $base]
    upvar #$level [set name [expr {$full eq "" ? $base : $full}]$element] variable
    Untraced $level $name {
        if {[array exists variable]} {
            foreach {key value} [array get variable] {set watchedValues($id\($key\)) $value}
        } elseif {[info exists variable]} {
            set watchedValues($id) $variable
        }
    }
    set watchedValues($id:) [expr {$element ne ""}]
    trace add variable variable {write unset} [list ::tclrun::debug::WatchedChanged $id]
    if {$full ne ""} {return $name}
}

# Empty for a local. A name that the frame does not have means a namespace's variable, if there is one.
proc ::tclrun::debug::FullName {level name} {
    if {[IsProcLevel $level] && $name in [uplevel #$level ::tcl::info::vars]} {
        if {$name in [uplevel #$level ::tcl::info::locals]} return
        lassign [variables::LinkRecord $level $name] kind targetLevel target
        return [expr {$kind eq "link" && $targetLevel == 0 && [string index $target end] ne ")" ? $target : ""}]
    }
    set full [InNamespace [LevelNamespace $level] which -variable $name]
    if {$full eq "" && (![IsProcLevel $level] || [string match *::* $name])} {
        return [Qualified [LevelNamespace $level] $name]
    }
    return $full
}

proc ::tclrun::debug::ForgetWatch {id} {
    variable watchedValues
    array unset watchedValues $id\[:(\]*
    unset -nocomplain watchedValues($id)
}

proc ::tclrun::debug::WatchedChanged {id name key operation} {
    variable watchedValues
    if {![info exists watchedValues($id:)]} return
    set element [expr {$key eq "" || $watchedValues($id:) ? "" : "($key)"}]
    upvar 1 [expr {$key eq "" ? $name : "${name}($key)"}] variable
    set old [if {[info exists watchedValues($id$element)]} {list $watchedValues($id$element)}]
    set new [if {$operation eq "write" && [info exists variable] && ![array exists variable]} {list $variable}]
    if {$new eq ""} {unset -nocomplain watchedValues($id$element)} else {set watchedValues($id$element) $variable}
    set isGone [expr {$operation eq "unset" && $element eq ""}]
    if {$isGone} {ForgetWatch $id}
    if {!$::tclrun::busy && ($old ne $new || $isGone)} {Ask variableChanged $id $element $old $new $isGone}
}

# Nobody knows yet whether the script will catch it. A debugger that stops at such errors must hear of every one.
proc ::tclrun::debug::ErrorRaised {level command line message} {
    if {!$::tclrun::debug::reportsErrors} return
    if {$::tclrun::busy || $::tclrun::foreign || $::tclrun::isAside || $::tclrun::rebuilding} return
    if {[Ask errorRaised [failure::FailureFrames $message] [string range $message 0 end-1]] eq "1"} {
        failure::NoteEveryError
    }
}
