# Runs the scripts that eval, uplevel and namespace eval are given at run time.

namespace eval ::tclrun::driver {
    # Scripts that need no rewriting, rewritten ones by text and place, and those of them that are running.
    variable plainBlocks
    variable blocks
    variable runningBlocks
    array set plainBlocks {}
    array set blocks {}
    array set runningBlocks {}
    variable lastRewritten
    array set lastRewritten {}
    variable DRIVERS {
        ::eval ::tclrun::driver::Block   ::uplevel ::tclrun::driver::Block   ::namespace ::tclrun::driver::Block
        ::time ::tclrun::driver::Block
        ::tkwait ::tclrun::driver::Tkwait
        ::oo::Helpers::next ::tclrun::driver::CallNext   ::oo::Helpers::nextto ::tclrun::driver::CallNext
    }
    # The core commands whose calls must go through the rewriter even when they are a whole block. tclrun sets this.
    variable needRewriting {}
    Configure stack::driverProcs {::tclrun::driver::RunFile ::tclrun::driver::RunBlock ::tclrun::driver::CallNext}
    variable stashMicroseconds 0
}

# The proc that runs a core command for the caller. None if the name means another command there, or the script traces
# it.
proc ::tclrun::driver::DriverOf {name} {
    variable DRIVERS
    set full [uplevel 1 [list ::tclrun::Which $name]]
    if {![info exists ::tclrun::natives($full)] || $::tclrun::natives($full) ne $full
        || [dict exists $::tclrun::commands::tracedCommands $full]} return
    if {[dict exists $DRIVERS $full]} {return [dict get $DRIVERS $full]}
    if {[namespace qualifiers $full] eq ""} {return ::tclrun::driver::Construct}
}

# Takes the words of an eval, uplevel or namespace eval, or of a `time` that runs its script once.
proc ::tclrun::driver::Block {args} {
    if {[llength $args] == 3 && [lindex $args 0] eq "uplevel" && [array size ::tclrun::code::harmless] > 0
        && ![IsPureList [lindex $args 2]] && [info exists ::tclrun::code::harmless([lindex $args 2])]} {
        Configure code::lastHarmless [lindex $args 2]
        return [Forward $args]
    }
    set from [expr {[info level] - 1}]
    set scripts [lassign $args command]
    set how [namespace tail $command]
    set target $from
    set prefix {}
    if {$how eq "namespace"} {
        set prefix [lrange $args 0 2]
        set scripts [lrange $args 3 end]
    } elseif {$how eq "uplevel"} {
        set level 1
        # Tcl's versions differ on whether a lone level is a script.
        if {[llength $scripts] == 1 && [MayBeLevel [lindex $scripts 0]]} {return [Forward $args]}
        if {[llength $scripts] > 1 && [MayBeLevel [lindex $scripts 0]]} {set scripts [lassign $scripts level]}
        if {![regexp {^#?\d+$} $level]} {return [Forward $args]}
        set target [expr {[string is digit -strict $level] ? $from - [scan $level %d] : [string range $level 1 end]}]
    }
    if {[llength $scripts] == 0 || ![string is digit -strict $target] || $target > $from} {return [Forward $args]}
    if {[llength $scripts] == 1} {set script [lindex $scripts 0]} else {set script [concat {*}$scripts]}
    lassign [RunBlock $how $from $target $prefix {*}[PrepareBlock $script $target [lindex $prefix 2]]] result options
    return -options $options $result
}

# Looking at the text of a long list would make Tcl build it.
proc ::tclrun::driver::MayBeLevel {word} {
    expr {(![IsPureList $word] || [llength $word] == 1) && [regexp {^(?:#|\s*[-+]?\d)} $word]}
}

# Takes the words of a construct whose body is computed, such as `catch $script`.
proc ::tclrun::driver::Construct {args} {
    set from [expr {[info level] - 1}]
    lassign [RunBlock command $from $from {} {*}[PrepareBlock $args $from]] result options
    return -options $options $result
}

# Stands in for `namespace inscope`, which is what `namespace code` makes.
proc ::tclrun::driver::Inscope {args} {
    set from [expr {[info level] - 1}]
    set words [lassign $args namespace script]
    if {[llength $args] < 2 || ![uplevel 1 [list ::namespace exists $namespace]]} {
        return [Forward [linsert $args 0 ::tcl::namespace::inscope]]
    }
    if {[llength $words] > 0} {set script [concat $script $words]}
    lassign [RunBlock inscope $from $from [list ::namespace eval $namespace] \
        {*}[PrepareBlock $script $from $namespace]] result options
    return -options $options $result
}

# Takes the words of `next` or `nextto`, which hide the calling method's frame as `uplevel 1` would.
proc ::tclrun::driver::CallNext {args} {
    set from [expr {[info level] - 1}]
    set target [expr {$from - 1}]
    set method [if {[string match ::oo::Obj* [LevelNamespace $from]]} {uplevel 1 {::oo::Helpers::self method}}]
    set stash [if {![code::IsHot $method {}] || ![info exists ::tclrun::code::harmless($method)]} \
        {Stash $from $target {}}]
    stack::PushDriver [dict create kind next from $from target $target stash $stash]
    set wrappedCall $args
    set code [catch {uplevel 1 $wrappedCall} result options]
    stack::PopDriver
    if {$code == 1} {CutCall options}
    return -options [Outward $options] $result
}

# The script will run at a level, or in a namespace named from there. Returns the script to run, and whether a stop may
# lie in it.
proc ::tclrun::driver::PrepareBlock {script level {child {}}} {
    variable plainBlocks
    variable blocks
    variable runningBlocks
    variable needRewriting
    variable lastRewritten
    set isList [IsPureList $script]
    # Finding out where a block stands costs more than all the rest, so a hot one is taken to stand where it last did.
    if {!$isList && [info exists lastRewritten($script)] && [code::IsHot $script $lastRewritten($script)]} {
        if {![info exists runningBlocks([code::MarkOf $lastRewritten($script)])]} {
            return [list $lastRewritten($script) 1]
        }
    }
    if {$isList} {set name [lindex $script 0]}
    if {($isList || [regexp {^\s*([\w:]+)(?:[ \t][^\[;\n]*)?$} $script -> name])
        && [string trimleft $name :] ni $needRewriting} {
        set full [Qualified :: $name]
        set isQuiet [expr {[info exists ::tclrun::natives($full)]
            && $::tclrun::natives($full) ni $::tclrun::DIRECT_CALLERS && ![code::IsObject $full]}]
        if {$isList || ([info exists ::tclrun::natives($full)] && $full ne "::proc")} {
            return [list $script [expr {!$isQuiet}]]
        }
    }
    if {[info exists plainBlocks($script)]} {return [list $script 0]}
    # The same text may stand in two places, and each running copy needs temporaries of its own.
    set key [list [code::RunningSites 2] $script 0]
    while {[info exists blocks($key)] && [info exists runningBlocks([code::MarkOf $blocks($key)])]} {
        lset key 2 [expr {[lindex $key 2] + 1}]
    }
    if {![info exists blocks($key)]} {
        set sites [code::RunningSites]
        set namespace [string trimright [Qualified [LevelNamespace $level] $child] :]
        if {[lindex $key 2] == 0 && [code::IsChurning $sites $script]} {return [list $script 1]}
        set answer [Ask body block $isList {} $script $sites $namespace]
        code::NoteFound $sites [lindex $answer 3]
        set rewritten [lindex [code::Adopt {} $answer $script] 1]
        if {$rewritten eq $script} {return [list [set plainBlocks($script) $script] 0]}
        set blocks($key) $rewritten
    }
    list [set lastRewritten($script) $blocks($key)] 1
}

# Returns the result, and the options for the calling proc to end with.
proc ::tclrun::driver::RunBlock {how from target prefix script mayStop {elapsed 0}} {
    variable runningBlocks
    set stash {}
    if {$mayStop && $target < $from} {set stash [Stash $from $target $script]}
    set mark [expr {$mayStop && ![IsPureList $script] ? [code::MarkOf $script] : ""}]
    set runningBlocks($mark) 1
    set start [expr {[::tcl::clock::microseconds] - $elapsed}]
    stack::PushDriver [dict create kind block start $start how $how from $from target $target prefix $prefix \
        script $script stash $stash]
    if {$prefix eq ""} {
        set code [catch {uplevel #$target $script} result options]
    } else {
        set wrappedCall [linsert $prefix end $script]
        commands::ForgetSurveys
        set code [catch {uplevel #$target $wrappedCall} result options]
        commands::ForgetSurveys
    }
    stack::PopDriver
    unset -nocomplain runningBlocks($mark)
    if {$how eq "time" && $code == 0} {
        set result "[expr {[::tcl::clock::microseconds] - $start}] microseconds per iteration"
    }
    if {$code == 1} {
        set options [TidyRaised $options [info level] $from $target]
        if {$how in {namespace command inscope}} {
            if {$how eq "command"} {set options [code::OriginalOptions $options]}
            CutCall options
            if {$how eq "inscope"} {
                dict set options -errorinfo [regsub {\(in namespace eval ([^\n]*)$} [dict get $options -errorinfo] \
                    {(in namespace inscope \1}]
            }
        } else {
            set line [CutUplevel options]
            if {$how ne "time"} {dict append options -errorinfo "\n    (\"$how\" body line $line)"}
        }
    }
    list $result [Outward $options]
}

proc ::tclrun::driver::ForgetBlocks {} {
    variable plainBlocks
    variable blocks
    array unset plainBlocks *
    array unset blocks *
}

# `uplevel` puts the frames above its target out of reach, so they are noted first. They cannot change meanwhile.
proc ::tclrun::driver::Stash {from target script} {
    variable stashMicroseconds
    set start [::tcl::clock::microseconds]
    set allowance [expr {$::tclrun::code::expectsStops ? 3000000 + [Elapsed] * 500 : 50000 + [Elapsed] * 20}]
    if {$stashMicroseconds > $allowance && !$::tclrun::rebuilding
        && ([IsPureList $script] ? ![string match *source* [lindex $script 0]] : ![code::MentionsStop $script])} {
        return {}
    }
    set stash [Quietly variables::LevelRecords [expr {$target + 1}] $from]
    incr stashMicroseconds [expr {[::tcl::clock::microseconds] - $start}]
    return $stash
}
