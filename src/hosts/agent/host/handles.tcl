# A handle names an object in one process of the tool. In the next it is replaced: by the same object's new handle,
# or by a word that names its variable and that no command of the tool accepts.

namespace eval ::tclrun::host {
    variable STALE stale-handle-in-
    # A handle to the profile's description of its object; or to nothing, if a replay will give it.
    variable descriptions {}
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
    foreach [lreplace $groups 0 0 handle] [regexp -all -inline -- $::tclrun::commands::handlePattern $text] {lappend handles $handle}
    return $handles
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
    if {[Setting describe] ne "" && [catch {RunSetting describe handle $handle} description] != 1} {return $description}
}

# Only an object that is described alike is the same one.
proc ::tclrun::host::Find {description} {
    if {[catch {RunSetting find description $description} handle] == 1 || [HandlesIn $handle] ne [list $handle]} return
    if {[Describe $handle] eq $description} {return $handle}
}

# Objects are described when the tool hands them out. Later they may be gone, and asking could crash it.
proc ::tclrun::host::NoteHandles {handles isReplayed} {
    variable descriptions
    foreach handle $handles {
        set description [Describe $handle]
        if {$description ne "" || $isReplayed} {dict set descriptions $handle $description}
    }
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
    foreach {part holder} {objects "an object" commands "a proc or alias" traces "a trace" process "a timer or hook"} {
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
    set new [expr {$description ne "" ? [Find $description] : [info exists freshHandles($old)] ? $freshHandles($old) : ""}]
    if {$new eq ""} {return $STALE[regsub -all {[^\w:]+} [string map {" ::" " "} $holder] -]}
    dict set descriptions $new $description
    return $new
}

proc ::tclrun::host::GuardTool {} {
    variable isGuarding
    variable toolCommands
    if {$isGuarding} return
    set isGuarding 1
    # The newest trace on entry is the first to run, so a refused command is never noted.
    foreach name $toolCommands {
        if {[namespace which -command $name] ne ""} {trace add execution $name enter ::tclrun::host::RefuseStale}
    }
}

proc ::tclrun::host::RefuseStale {command operation} {
    variable STALE
    if {![regexp "${STALE}(\[\\w:-\]+)" $command -> holder]} return
    failure::FailTraced "the tool's handle in [string map {- { }} $holder] was lost when the run stopped. Ask the tool for the object again"
}
