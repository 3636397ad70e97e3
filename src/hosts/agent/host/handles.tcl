# A handle names an object in one process of the tool. In the next it is replaced: by the same object's new handle,
# or by a word that names its variable and that no command of the tool accepts.

namespace eval ::tclrun::host {
    variable STALE stale-handle-in-
    # A handle to the profile's description of its object; or to nothing, if a replay will give it.
    variable descriptions {}
    # The handles whose description is known to hold, because no command that frees objects has run since.
    variable isDescribed
    array set isDescribed {}
    # The results of queries, as the keys of an array. The handles in them are yet to be described.
    variable queryResults
    array set queryResults {}
    # On a resume: the descriptions from the checkpoint, and the new handle for each that a replayed call has made.
    variable oldDescriptions {}
    variable freshHandles
    array set freshHandles {}
    variable isGuarding 0
    variable staleHolders {}
}

proc ::tclrun::host::HandlesIn {text} {
    if {$::tclrun::commands::handlePattern eq ""} return
    set handles {}
    set groups [lrepeat [expr {[lindex [regexp -about $::tclrun::commands::handlePattern] 0] + 1}] group]
    set matches [regexp -all -inline -- $::tclrun::commands::handlePattern $text]
    foreach [lreplace $groups 0 0 handle] $matches {lappend handles $handle}
    return $handles
}

proc ::tclrun::host::HoldersAmong {words} {
    set pattern $::tclrun::commands::handlePattern
    if {$pattern ne ""} {lsearch -all -inline -regexp $words $pattern}
}

# Puts in the place of each handle what `command` returns for it.
proc ::tclrun::host::WithHandles {text command} {
    set changed {}
    set from 0
    foreach span [regexp -all -inline -indices -- $::tclrun::commands::handlePattern $text] {
        lassign $span first last
        if {$first < $from} continue
        append changed [string range $text $from $first-1] [{*}$command [string range $text $first $last]]
        set from [expr {$last + 1}]
    }
    if {$from == 0} {return $text}
    append changed [string range $text $from end]
}

proc ::tclrun::host::Describe {handle} {
    if {[Setting describe] eq "" || [catch {RunSetting describe handle $handle} description] == 1} return
    return $description
}

# Only an object that is described alike is the same one.
proc ::tclrun::host::Find {description} {
    if {[catch {RunSetting find description $description} handle] == 1} return
    if {[HandlesIn $handle] eq [list $handle] && [Describe $handle] eq $description} {return $handle}
}

# An object is described after the tool has handed it out, and before any command that may free it. Later, asking
# about it could crash the tool.
proc ::tclrun::host::NoteHandles {handles isReplayed} {
    variable descriptions
    variable isDescribed
    foreach handle $handles {
        if {[info exists isDescribed($handle)] && !$isReplayed} continue
        set description [Describe $handle]
        if {$description ne "" || $isReplayed} {dict set descriptions $handle $description}
        set isDescribed($handle) 1
    }
}

proc ::tclrun::host::ForgetDescribed {} {
    variable isDescribed
    unset isDescribed
    array set isDescribed {}
}

proc ::tclrun::host::NoteResult {result} {
    if {[Setting describe] ne ""} {set ::tclrun::host::queryResults($result) {}}
}

proc ::tclrun::host::DescribeResults {} {
    variable queryResults
    if {[array size queryResults] == 0} return
    NoteHandles [HandlesIn [join [array names queryResults]]] 0
    unset queryResults
    array set queryResults {}
}

# Gathers the descriptions of the handles that a call was given. Returns whether a replay will have all of them.
proc ::tclrun::host::DescribeAll {handles foundName} {
    variable descriptions
    upvar 1 $foundName found
    set found {}
    NoteHandles $handles 0
    foreach handle $handles {
        if {![dict exists $descriptions $handle]} {return 0}
        if {[dict get $descriptions $handle] ne ""} {dict set found $handle [dict get $descriptions $handle]}
    }
    return 1
}

# Passes each piece of a snapshot's parts, after the name of what holds it, through `command`.
proc ::tclrun::host::MapHolders {parts command} {
    dict for {name record} [dict get $parts variables] {
        dict set parts variables $name [{*}$command "variable [string trimleft $name :]" $record]
    }
    set stacks {}
    foreach stack [dict get $parts frames] {
        set frames {}
        foreach frame $stack {
            dict for {key value} $frame {
                if {$key eq "locals"} {
                    dict for {name record} $value {dict set frame locals $name [{*}$command "variable $name" $record]}
                } else {
                    dict set frame $key [{*}$command "a loop or call" $value]
                }
            }
            lappend frames $frame
        }
        lappend stacks $frames
    }
    dict set parts frames $stacks
    set holders {objects "an object" commands "a proc or alias" traces "a trace" process "a timer or hook"}
    foreach {part holder} $holders {
        dict set parts $part [{*}$command $holder [dict get $parts $part]]
    }
    return $parts
}

proc ::tclrun::host::LostHandles {parts} {
    variable staleHolders {}
    MapHolders $parts [list ::tclrun::host::NoteIfStale [dict get $parts host descriptions]]
    dict keys $staleHolders
}

proc ::tclrun::host::NoteIfStale {known holder text} {
    foreach handle [HandlesIn $text] {
        if {[dict exists $known $handle]} continue
        dict set ::tclrun::host::staleHolders "the tool's handle in $holder" {}
        break
    }
    return $text
}

proc ::tclrun::host::WithFreshHandles {parts} {
    if {$::tclrun::commands::handlePattern eq ""} {return $parts}
    variable oldDescriptions [dict get $parts host descriptions]
    Configure variables::sectionFilter ::tclrun::host::Refreshed
    MapHolders $parts ::tclrun::host::Refreshed
}

proc ::tclrun::host::Refreshed {holder text} {
    variable STALE
    set text [WithHandles $text [list ::tclrun::host::FreshHandle $holder]]
    if {[string first $STALE $text] >= 0} GuardTool
    return $text
}

proc ::tclrun::host::FreshHandle {holder old} {
    variable STALE
    variable freshHandles
    variable oldDescriptions
    variable descriptions
    set description [expr {[dict exists $oldDescriptions $old] ? [dict get $oldDescriptions $old] : ""}]
    set new [expr {[info exists freshHandles($old)] ? $freshHandles($old) : ""}]
    if {$description ne ""} {set new [Find $description]}
    if {$new eq ""} {return $STALE[regsub -all {[^\w:]+} [string map {" ::" " "} $holder] -]}
    dict set descriptions $new $description
    return $new
}

proc ::tclrun::host::GuardTool {} {
    variable isGuarding
    variable kinds
    if {$isGuarding} return
    set isGuarding 1
    # The newest trace on entry is the first to run, so a refused command is never noted.
    foreach name [expr {$::tclrun::isTcl85 ? $::tclrun::host::toolCommands : [dict keys $kinds]}] {
        if {[namespace which -command $name] ne ""} {trace add execution $name enter ::tclrun::host::RefuseStale}
    }
}

proc ::tclrun::host::RefuseStale {command operation} {
    variable STALE
    if {![regexp "${STALE}(\[\\w:-\]+)" $command -> holder]} return
    set what "the tool's handle in [string map {- { }} $holder]"
    failure::FailTraced "$what was lost when the run stopped. Ask the tool for the object again"
}
