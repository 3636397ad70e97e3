# Puts values in the place of the tokens that conceal.tcl has left in a checkpoint.

namespace eval ::tclrun::copies {
    variable TOKEN {<transient:(\d+)\.(\d+)\.(\d+)>}
    # The names of transient variables, to the values that this process was given for them.
    variable given {}
    # The part `copies` of the checkpoint.
    variable saved {}
    # The ids that have had no value since this was last emptied.
    variable missing {}
    # Each place whose copy has not come back, to the ids that it lacks.
    variable lacking {}
    # The variables that wait for a restore hook to give the value: a name to the records that have that name.
    variable waiting {}
    variable isRestoring 0
}

proc ::tclrun::copies::Give {name value} {
    variable given
    set name [string trimleft [FromSystem $name] :]
    dict set given $name [FromSystem $value]
    variables::Hold $name [dict get $given $name]
}

# A list of the value, or nothing. A restore hook or the environment gives one by way of the variable itself.
proc ::tclrun::copies::ValueOf {id} {
    variable saved
    variable given
    variable isRestoring
    foreach name [lindex [dict get $saved names $id] 0] {
        if {$isRestoring && ![dict exists $given $name] && [info exists ::$name] && ![array exists ::$name]} {
            dict set given $name [set ::$name]
            variables::Hold $name [dict get $given $name]
        }
        if {[dict exists $given $name]} {return [list [dict get $given $name]]}
    }
}

proc ::tclrun::copies::Revealed {parts} {
    if {![dict exists $parts copies]} {return $parts}
    variable saved [dict get $parts copies]
    variable isRestoring 1
    variable waiting {}
    set before $parts
    set parts [MapHolders $parts ::tclrun::copies::RevealRecord ::tclrun::copies::RevealText]
    # A new process has its own `argv`, which must not pass for the saved one.
    if {[dict exists $parts variables ::argv] && [dict get $parts variables ::argv] eq "transient"} {unset ::argv}
    if {[llength [dict get $parts process agent restoreHooks]] == 0} {return $parts}
    WithWaitingTraces $parts $before
}

proc ::tclrun::copies::RevealText {holder kind text} {
    variable missing {}
    variable lacking
    set text [Reveal $text 0]
    if {$holder ne "" && [dict size $missing] > 0} {dict lappend lacking $holder {*}[dict keys $missing]}
    return $text
}

# A variable or element whose copy cannot be made whole is left unset, so that a use of it is an error.
proc ::tclrun::copies::RevealRecord {name record} {
    variable saved
    variable lacking
    variable missing
    if {$name ni [dict get $saved variables]} {return $record}
    set record [Inline $record]
    lassign $record kind value
    if {$kind ni {scalar array}} {return $record}
    set revealed {}
    foreach {key each} [if {$kind eq "scalar"} {list {} $value} else {set value}] {
        set missing {}
        set pair [list [Reveal $key 0] [Reveal $each 0]]
        if {[dict size $missing] == 0} {
            lappend revealed {*}$pair
        } else {
            dict lappend lacking "variable [string trimleft $name :]" {*}[dict keys $missing]
        }
    }
    if {$kind eq "array"} {return [lreplace $record 1 1 $revealed]}
    if {[llength $revealed] == 0} {return transient}
    lreplace $record 1 1 [lindex $revealed 1]
}

proc ::tclrun::copies::Inline {record} {
    lassign $record kind section
    if {![regexp {^(\w+)-section$} $kind -> kind]} {return $record}
    lreplace $record 0 1 $kind [variables::ReadSection $section]
}

proc ::tclrun::copies::Reveal {text depth} {
    variable TOKEN
    variable missing
    if {[string first <transient: $text] < 0 || ![regexp $TOKEN $text -> id tokenDepth]} {return $text}
    if {$tokenDepth > $depth && [string is list $text]} {
        set items {}
        foreach item $text {lappend items [Reveal $item [expr {$depth + 1}]]}
        return $items
    }
    set map {}
    foreach {token id tokenDepth escapes} [regexp -all -inline $TOKEN $text] {
        set value [ValueOf $id]
        if {[llength $value] == 0} {dict set missing $id {}}
        dict set map $token [if {[llength $value] > 0} {Escaped [lindex $value 0] $escapes} else {list <transient>}]
    }
    string map $map $text
}

# Restore hooks run once the frames are back, and cannot reach them. So each variable that lacks a value gets a trace,
# which fills it in when it is first read. `concealed` are the parts as they were saved.
proc ::tclrun::copies::WithWaitingTraces {parts concealed} {
    lassign [dict get $parts traces] traces commandTraces
    dict set parts traces [list [WaitingTraces $traces [dict get $concealed variables]] $commandTraces]
    set stacks {}
    foreach stack [dict get $parts frames] concealedStack [dict get $concealed frames] {
        set frames {}
        foreach frame $stack concealedFrame $concealedStack {
            if {[dict exists $frame locals]} {
                dict set frame traces [WaitingTraces [dict get $frame traces] [dict get $concealedFrame locals]]
            }
            lappend frames $frame
        }
        lappend stacks $frames
    }
    dict replace $parts frames $stacks
}

proc ::tclrun::copies::WaitingTraces {traces records} {
    variable lacking
    variable waiting
    dict for {name record} $records {
        if {![dict exists $lacking "variable [string trimleft $name :]"]} continue
        set record [Inline $record]
        if {[string first <transient: $record] < 0} continue
        dict set waiting $name {}
        dict lappend traces $name [list {read array} [list ::tclrun::copies::Fill $name $record]]
    }
    return $traces
}

proc ::tclrun::copies::Fill {name record alias key operation} {
    variable isRestoring
    variable missing
    upvar 1 $alias variable
    set lacked $missing
    lassign [RevealRecord $name $record] kind value
    set missing $lacked
    if {$kind eq "scalar" && ![info exists variable]} {set variable $value}
    foreach {element each} [if {$kind eq "array"} {set value}] {
        if {![info exists variable($element)]} {set variable($element) $each}
    }
    if {!$isRestoring} {trace remove variable variable {read array} [list ::tclrun::copies::Fill $name $record]}
}

# Called once the restore hooks have run. Says which copies have not come back.
proc ::tclrun::copies::FinishRevealing {} {
    variable saved
    variable waiting
    variable lacking
    variable isRestoring
    if {!$isRestoring} return
    foreach id [dict keys [dict get $saved names]] {ValueOf $id}
    set isRestoring 0
    set lost {}
    dict for {holder ids} $lacking {
        foreach id $ids {
            set isFilled [expr {[string match {variable *} $holder] && [llength [ValueOf $id]] > 0}]
            if {!$isFilled} {dict set lost [dict get $saved names $id] $holder {}}
        }
    }
    foreach name [dict keys $waiting] {
        for {set level [ScriptLevel]} {$level >= 0} {incr level -1} {
            if {![string match *copies::Fill* [variables::TracesAt $level $name]]} continue
            uplevel #$level [list ::tcl::info::exists $name]
        }
    }
    dict for {names holders} $lost {
        lassign $names present former
        set places [join [dict keys $holders] ", "]
        if {[llength $present] == 0} {
            Warn "The copies of an earlier value of the transient [lindex $former 0] are lost: $places."
        } else {
            Tell copiesLost [lindex $present 0] $places
        }
    }
}
