# Finds where links point. Tcl does not say, but a trace put on a link shows on its target.

namespace eval ::tclrun::variables {
    # The names that recent `upvar` commands were given, and whether one has run since the last snapshot.
    variable linkHints {}
    variable hasLinked 0
    variable hasLinkedElement 0
    # Where each link in a namespace pointed last time, which is tried first.
    variable lastTargets
    array set lastTargets {}
    variable PROBE {unset ::tclrun::variables::Probing}
    Subscribe hiddenLink {::tclrun::variables::Linked ()}
}

# The callback of the trace that marks a link's target. The trace is removed before it could fire.
proc ::tclrun::variables::Probing {args} {}

proc ::tclrun::variables::Linked {name} {
    variable linkHints
    variable hasLinked 1
    if {[string index $name end] eq ")"} {
        variable hasLinkedElement 1
        if {[string match *env(* $name]} {Announce environmentLinked $name}
    }
    if {[dict size $linkHints] > 2000} {set linkHints [lrange $linkHints 2000 end]}
    dict set linkHints $name {}
}

# If a link has been made since the last snapshot, forgets which variables were plain and which arrays unchanged.
proc ::tclrun::variables::NoticeLinks {} {
    variable hasLinked
    variable hasLinkedElement
    variable knownPlain
    code::NoticeHotSites
    foreach name [if {$hasLinked} {array names knownPlain}] {
        if {[namespace which -variable $name] eq "" || [IsLink $name]} {unset knownPlain($name)}
    }
    if {$hasLinkedElement} ForgetArrays
    set hasLinked 0
    set hasLinkedElement 0
}

# Tcl cannot be asked this. But linking a name to itself is an error for a plain variable, and does nothing for a link.
proc ::tclrun::variables::IsLink {fullName} {
    expr {[namespace which -variable $fullName] ne "" && ![catch {uplevel #0 [list ::upvar #0 $fullName $fullName]}]}
}

# The level and name that a link points to. Nothing if that cannot be found.
proc ::tclrun::variables::TargetOf {level name} {
    variable lastTargets
    variable PROBE
    uplevel #$level [list ::tclrun::trace add variable $name {*}$PROBE]
    if {$level == 0 && [info exists lastTargets($name)] && [IsTarget 0 $name {*}$lastTargets($name)]} {
        set target $lastTargets($name)
    } else {
        set target [FindTarget $level $name]
        if {$level == 0 && $target ne ""} {set lastTargets($name) $target}
    }
    uplevel #$level [list ::tclrun::trace remove variable $name {*}$PROBE]
    return $target
}

proc ::tclrun::variables::TargetIfLink {level name} {
    if {[string first :: $name] < 0 && [IsProcLevel $level]} {
        if {$name in [uplevel #$level ::tcl::info::vars] && $name ni [uplevel #$level ::tcl::info::locals]} {
            return [TargetOf $level $name]
        }
        return
    }
    set full [uplevel #$level [list [namespace which namespace] which -variable $name]]
    if {$full ne "" && [IsLink $full]} {TargetOf 0 $full}
}

proc ::tclrun::variables::LinkRecord {level name} {
    set target [TargetOf $level $name]
    if {$target eq ""} {
        Lose "the link $name, whose target could not be found; it is a variable of its own now"
        set traces {}
        return [ValueRecord $level $name traces]
    }
    if {[string index [lindex $target 1] end] eq ")"} {
        variable hasLinkedElement 1
        variable tracedKeys
        if {[ScriptTraces [TracesAt $level $name]] ne ""} {
            dict set tracedKeys [string range [regexp -inline {\(.*} [lindex $target 1]] 1 end-1] {}
        }
    }
    linsert $target 0 link
}

# Searches for a link's target. The likely names are tried first, and all variables and their elements last.
proc ::tclrun::variables::FindTarget {level link} {
    variable linkHints
    set names [list [namespace tail $link]]
    if {$level > 0} {
        foreach hint [uplevel #$level [list ::tcl::info::locals tclrun'*u*]] {
            lappend names [uplevel #$level [list ::set $hint]]
        }
    }
    set namespaces [list [expr {$level > 0 ? [LevelNamespace $level] : [NamespaceOf $link]}] ::]
    if {[FindNamed $level $link $names $namespaces target]} {return $target}
    # Packages like to give an element of their array of options a name of its own.
    set home [lindex $namespaces 0]
    foreach keys [if {$home ne "::"} {list *[namespace tail $link] *}] {
        if {[FindAmongAll $level $link [list $home] 100 target $keys]} {return $target}
    }
    set names [concat [lreverse [dict keys $linkHints]] [WordsNearLinks $level]]
    if {[FindNamed $level $link $names $namespaces target]} {return $target}
    set namespaces [ScriptNamespaces]
    if {[FindNamed $level $link [linsert $names 0 [namespace tail $link]] $namespaces target]} {return $target}
    foreach mostElements {0 Inf} {
        if {[FindAmongAll $level $link $namespaces $mostElements target]} {return $target}
    }
}

# Tcl does not list a target that has no value yet, but its name usually stands in the call or in the proc's text.
proc ::tclrun::variables::WordsNearLinks {level} {
    if {$level == 0} return
    set words {}
    foreach word [lrange [info level $level] 1 end] {
        if {![IsPureList $word] && [string length [ToBytes $word]] < 200} {lappend words $word}
    }
    set proc [uplevel #$level [list ::tclrun::Which [namespace tail [lindex [info level $level] 0]]]]
    set texts [expr {$proc ne "" && [info procs $proc] ne "" ? [list [::tcl::info::body $proc]] : ""}]
    if {$texts eq ""} {
        foreach {mark body} [array get ::tclrun::code::bodies] {lappend texts [dict get $body text]}
    }
    foreach line [regexp -all -inline {\m(?:upvar|variable|global)\M[^\n;]*} [join $texts \n]] {
        lappend words {*}[regexp -all -inline {[^\s{}"]+} $line]
    }
    return $words
}

# Whether a name has the probe's trace. Another link to the same target has it too, and counts only if it is in an outer
# frame, since those are restored first.
proc ::tclrun::variables::IsTarget {level link targetLevel name} {
    variable PROBE
    if {$PROBE ni [TracesAt $targetLevel $name]} {return 0}
    if {[string index $name end] eq ")" || ($targetLevel < $level && $targetLevel > 0)} {return 1}
    if {$targetLevel == 0} {return [expr {![IsLink $name]}]}
    expr {$name ni [uplevel #$level ::tcl::info::vars] || $name in [uplevel #$level ::tcl::info::locals]}
}

proc ::tclrun::variables::FindNamed {level link names namespaces targetName} {
    upvar 1 $targetName target
    foreach name $names {
        foreach namespace $namespaces {
            set target [list 0 [expr {[string match ::* $name] ? $name : "[string trimright $namespace :]::$name"}]]
            if {[IsTarget $level $link {*}$target]} {return 1}
        }
        if {[regexp {^[^(]*::} $name]} continue
        for {set outer $level} {$outer > 0} {incr outer -1} {
            set target [list $outer $name]
            if {[IsProcLevel $outer] && [IsTarget $level $link {*}$target]} {return 1}
        }
    }
    return 0
}

# Tries every variable, or else the elements of every array that has no more than `mostElements`. Their keys must
# match a pattern.
proc ::tclrun::variables::FindAmongAll {level link namespaces mostElements targetName {keys *}} {
    upvar 1 $targetName target
    for {set outer $level} {$outer >= 0} {incr outer -1} {
        set names [if {[IsProcLevel $outer]} {uplevel #$outer ::tcl::info::locals}]
        if {$outer == 0} {
            foreach namespace $namespaces {lappend names {*}[::tcl::info::vars [string trimright $namespace :]::*]}
        }
        foreach name $names {
            set candidates [list $name]
            if {$mostElements > 0} {
                set candidates {}
                if {[uplevel #$outer [list ::array size $name]] > $mostElements} continue
                foreach key [uplevel #$outer [list ::array names $name $keys]] {lappend candidates ${name}($key)}
            }
            foreach candidate $candidates {
                set target [list $outer $candidate]
                if {[IsTarget $level $link {*}$target]} {return 1}
            }
        }
    }
    return 0
}

# For code that may have turned a variable of a namespace into a link.
proc ::tclrun::variables::MayHaveLinked {} {variable hasLinked 1}
