# Gathers what each frame of a stack needs in order to be rebuilt.

# `frames` holds Tcl's frames and the drivers' entries; tclrun has grouped them into activations.
proc ::tclrun::stack::FrameValues {frames activations} {
    set levels [ActivationLevels $frames $activations]
    set values {}
    set callee {}
    set isDriven 0
    # Going outwards, each uplevel says what the levels that it hides had in them.
    array set hidden {}
    foreach activation [lreverse $activations] level [lreverse $levels] {
        set frame [lindex $frames [dict get $activation first]]
        set temporaries {}
        switch -- [dict get $activation kind] {
            file {set value [FileValue $frame [dict get $activation keepsResult]]}
            block {
                set value [Only $frame how target prefix]
                dict set value elapsed [expr {[::tcl::clock::microseconds] - [dict get $frame start]}]
                dict set value call [expr {[dict get $frame prefix] eq "" ? [dict get $frame how]
                    : [dict get $frame prefix]}]
                if {[dict get $frame prefix] ne ""} {
                    dict set value namespace [if {[info exists hidden($level)]} \
                        {dict get [Unhidden $hidden($level)] namespace} else {LevelNamespace $level}]
                    unset -nocomplain hidden($level)
                }
                array set hidden [HiddenBy $frame]
            }
            default {
                set value [if {[info exists hidden($level)]} {Unhidden $hidden($level)} else \
                    {variables::LevelRecord $level}]
                unset -nocomplain hidden($level)
                set temporaries [dict get $value temporaries]
                set value [dict merge [dict remove $value temporaries] [Definition $frame $activation $value]]
                set next [NextBefore $frames $activation]
                dict set value isNext [expr {$next ne ""}]
                if {$next ne ""} {array set hidden [HiddenBy $next]}
            }
        }
        if {!$isDriven} {CheckCallee [dict get $activation callee] $temporaries $callee}
        set callee $value
        set isDriven [expr {[dict get $activation kind] eq "block"}]
        dict set value call [variables::WithoutSecrets [dict get $value call]]
        lappend values [dict merge $value [Recorded $activation $temporaries]]
    }
    lreverse $values
}

proc ::tclrun::stack::HiddenBy {entry} {
    set hidden {}
    for {set level [dict get $entry from]} {$level > [dict get $entry target]} {incr level -1} {
        lappend hidden $level [if {[dict exists $entry stash $level]} {dict get $entry stash $level}]
    }
    return $hidden
}

# The entry of the `next` that called a method.
proc ::tclrun::stack::NextBefore {frames activation} {
    set before [lindex $frames [dict get $activation first]-1]
    if {[dict exists $before kind] && [dict get $before kind] eq "next"} {return $before}
}

# The level that each activation runs at. If the count is off, something on the stack was not understood.
proc ::tclrun::stack::ActivationLevels {frames activations} {
    set level 0
    set levels {}
    foreach activation $activations {
        set frame [lindex $frames [dict get $activation first]]
        if {[dict get $activation kind] ni {file block}} {
            if {[NextBefore $frames $activation] eq ""} {incr level}
        } elseif {[dict get $frame from] != $level} {
            Obstacle [BusyCommand]
        } elseif {[dict get $activation kind] eq "block"} {
            set level [expr {[dict get $frame target] + ([dict get $frame prefix] ne "")}]
        }
        lappend levels $level
    }
    if {$level != [ScriptLevel]} {Obstacle [BusyCommand]}
    return $levels
}

proc ::tclrun::stack::Unhidden {record} {
    if {$record eq ""} {Obstacle "an uplevel or next that runs too often to be followed"}
    if {[dict get $record linksElement]} {variables::Linked ()}
    return $record
}

proc ::tclrun::stack::FileValue {entry keepsResult} {
    variable fileResult
    set value [dict create call [list source [dict get $entry name]] result {} {*}[Only $entry name outerScript]]
    if {[IsMain [dict get $entry unit]]} {dict unset value outerScript}
    if {$keepsResult} {
        dict set value result [lindex [variables::WithoutSecrets [list $fileResult([dict get $entry unit])]] 0]
    }
    return $value
}

# Which proc, method or lambda a frame runs.
proc ::tclrun::stack::Definition {frame activation record} {
    set namespace [dict get $record namespace]
    if {$namespace ne "::" && (![namespace exists [NamespaceOf $namespace]]
        || $namespace ni [Children [NamespaceOf $namespace]])} {
        Obstacle "[lindex [dict get $record call] 0], whose namespace was deleted"
    }
    set known [code::KnownBody [dict get $activation mark]]
    switch -- [dict get $activation kind] {
        lambda {return [dict create formals [lindex [dict get $frame lambda] 0]]}
        method {
            set name [dict get $frame method]
            if {[catch {code::MethodDefinition [code::MethodOwner $frame] $name} definition]} {
                Obstacle "method $name, which was deleted"
            }
            set formals [expr {$known eq "" ? [lindex $definition 0] : [dict get $known formals]}]
            return [dict create owner [code::MethodOwner $frame] name $name formals $formals]
        }
    }
    set name [expr {[dict exists $frame proc] ? [dict get $frame proc] : [dict get $known name]}]
    if {[namespace which -command $name] ne ""} {
        foreach each [variables::ScriptTraces [trace info execution $name]] {
            if {[lindex $each 0] ne "enter"} {Obstacle "the execution trace on $name"}
        }
    }
    dict create name $name formals [expr {$known eq "" ? [code::Formals $name] : [dict get $known formals]}]
}

proc ::tclrun::stack::Temporary {name temporaries valueName} {
    upvar 1 $valueName value
    if {[dict exists $temporaries $name]} {
        set value [dict get $temporaries $name]
    } elseif {[string match ::* $name] && [info exists $name]} {
        set value [set $name]
    } else {
        return 0
    }
    return 1
}

# The values that the rewritten code recorded, and how far its loops are.
proc ::tclrun::stack::Recorded {activation temporaries} {
    set records {}
    dict for {key name} [dict get $activation records] {
        if {![Temporary $name $temporaries value]} {
            if {[dict get $activation isFailing] && ![string match *shown $key]} {Obstacle "code that kept no records"}
            continue
        }
        if {[lsearch -exact -index 0 [dict get $activation loops] $name] < 0 && [variables::IsSecret $value]} {
            Lose "a word of an unfinished command, which has the value of a transient variable"
            set value <transient>
        }
        dict set records $key $value
    }
    set loops {}
    foreach loop [dict get $activation loops] {
        set total {}
        foreach {name width} [lassign $loop counter] {
            if {[Temporary $name $temporaries list]} {
                set total [expr {max(($total eq "" ? 0 : $total), ([llength $list] + $width - 1) / $width)}]
            }
        }
        if {[Temporary $counter $temporaries iteration] && $iteration > 0} {lappend loops [list $iteration $total]}
    }
    dict create records $records loops $loops
}

# Whether a name leads to a command written in C, whose own progress cannot be saved.
proc ::tclrun::stack::IsOpaque {name} {
    set name [commands::AliasTarget [Qualified :: $name]]
    if {[IsOwn $name] || [namespace which -command $name] eq ""} {return 0}
    set name [commands::AliasTarget [namespace origin $name]]
    if {[code::IsObject $name] || [code::IsObjectsOwn $name] || [IsOwn $name]} {return 0}
    if {[info exists ::tclrun::natives($name)]} {return [expr {$::tclrun::natives($name) ni $::tclrun::DIRECT_CALLERS}]}
    expr {[info procs $name] eq "" && ![namespace ensemble exists $name] && ![IsCoroutine $name]}
}

# A proc that `lsort -command` calls looks on the stack like one that is called directly.
proc ::tclrun::stack::CheckCallee {callee temporaries calledFrame} {
    lassign $callee kind name
    if {$kind eq ""} return
    if {$kind eq "temporary" && [Temporary $name $temporaries words]} {
        set name [if {[string is list $words]} {lindex $words 0} else {set words}]
    }
    if {[dict exists $calledFrame owner] && [dict get $calledFrame name] eq "<destructor>"
        && $name ni {my next nextto}} {
        set object [Qualified :: $name]
        if {![code::IsObject $object] || [info object namespace $object] ne [dict get $calledFrame namespace]} {
            Obstacle "$name, which destroys other objects"
        }
    }
    set calledAs [expr {[dict exists $calledFrame formals] ? [lindex [dict get $calledFrame call] 0] : ""}]
    if {[namespace ensemble exists ::$name]
        && $calledAs in [join [dict values [namespace ensemble configure ::$name -map]]]} return
    if {[namespace tail $name] ne [namespace tail $calledAs] && [IsOpaque $name]} {Obstacle $name}
}
