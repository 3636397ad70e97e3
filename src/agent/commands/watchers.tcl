# Traces on the core commands whose effects Tcl cannot be asked about later.

namespace eval ::tclrun::commands {
    variable renaming {}
    # How many searches for package indexes are running, one inside the other.
    variable indexDepth 0
}

proc ::tclrun::commands::WatchCommands {} {
    foreach {command operation handler} {
        ::proc enter commands::BeforeProc
        ::rename enter commands::BeforeRename   ::rename leave commands::AfterRename
        ::interp enter commands::BeforeInterp   ::interp leave commands::AfterInterp
        ::package enter commands::BeforePackage   ::package leave commands::AfterPackage
        ::auto_load enter commands::BeforeForeign   ::auto_load leave commands::AfterForeign
        ::load enter commands::BeforeLoad   ::load leave commands::AfterLoad
        ::tcl::namespace::import enter commands::BeforeImport   ::tcl::namespace::ensemble leave commands::AfterEnsemble
        ::oo::define enter commands::BeforeDefine   ::oo::objdefine enter commands::BeforeDefine
        ::oo::define::method leave code::AfterMethod   ::oo::objdefine::method leave code::AfterMethod
        ::oo::define::classmethod leave code::AfterMethod
        ::oo::define::constructor leave code::AfterMethod   ::oo::define::destructor leave code::AfterMethod
    } {Watch $command $operation $handler}
}

# Runs a command of the agent's that defines, renames or looks at thousands of commands, without the cost of the traces.
proc ::tclrun::commands::Unwatched {args} {
    set traces [Unwatch ::proc ::rename ::interp ::tcl::namespace::ensemble]
    set code [catch {{*}$args} result options]
    Rewatch $traces
    return -options $options $result
}

# Takes the agent's traces off these commands of Tcl's, and returns them. It is not for a command that Tcl compiles in
# line: a change of its traces makes all running procs many times slower.
proc ::tclrun::commands::Unwatch {args} {
    set traces {}
    foreach original $args {
        if {![info exists ::tclrun::places($original)] || [set command $::tclrun::places($original)] eq ""} continue
        foreach each [trace info execution $command] {
            if {[IsOwn [lindex $each 1]]} {lappend traces [linsert $each 0 $command]}
        }
    }
    foreach each $traces {trace remove execution {*}$each}
    return $traces
}

proc ::tclrun::commands::Rewatch {traces} {
    foreach each [lreverse $traces] {catch {trace add execution {*}$each}}
}

# A package index only says what could be loaded. Tcl reads hundreds of them again and again, with thousands of calls of
# `package`, so that is not watched meanwhile. `how` is add or remove.
proc ::tclrun::commands::SwitchForIndexes {how args} {
    variable indexDepth
    variable packageCache {}
    if {[incr indexDepth [expr {$how eq "add" ? -1 : 1}]] != ($how ne "add")} return
    set package $::tclrun::places(::package)
    if {$package eq ""} return
    trace $how execution $package enter ::tclrun::commands::BeforePackage
    trace $how execution $package leave ::tclrun::commands::AfterPackage
}

proc ::tclrun::commands::BeforeRename {command operation} {
    variable renaming
    if {[ByAgent] || [llength $command] != 3} return
    lassign $command - from to
    set from [uplevel 1 [list ::tclrun::Which $from]]
    if {$to ne ""} {
        set to [Qualified [uplevel 1 ::tclrun::Here] $to]
        YieldShortName $to
        code::StopWaiting $from
        if {[info exists ::tclrun::natives($from)]} {BeforeMove $from}
    } elseif {[info exists ::tclrun::natives($from)]} {
        Retire $from
        proc $from {} {}
    }
    if {$to eq "" && $from ne ""} {code::Pin $from}
    set renaming [list $from $to]
}

proc ::tclrun::commands::AfterRename {command code result operation} {
    variable renaming
    if {$code != 0 || [ByAgent]} return
    lassign $renaming from to
    if {[info exists ::tclrun::natives($from)]} {NativeMoved $from $to}
    CommandRenamed $from $to
    Announce commandRenamed $from $to
}

proc ::tclrun::commands::BeforeImport {command operation} {
    if {[llength $command] == 1 || [ByAgent] || [uplevel 1 ::tclrun::Here] ne "::"} return
    foreach pattern [lrange $command 1 end] {
        if {[namespace qualifiers $pattern] eq "" || ![namespace exists ::[namespace qualifiers $pattern]]} continue
        foreach name [info commands ::$pattern] {
            set tail [namespace tail $name]
            if {![IsExported $name]} continue
            if {"-force" in $command} {Replacing ::$tail} else {YieldShortName ::$tail}
        }
    }
}

proc ::tclrun::commands::AfterEnsemble {command code result operation} {
    if {$code != 0 || $::tclrun::busy} return
    if {[string match cr* [lindex $command 1]]} {return [EnsembleChanged $result]}
    if {[llength $command] > 4} {EnsembleChanged [uplevel 1 [list ::tclrun::Which [lindex $command 2]]]}
}

proc ::tclrun::commands::IsExported {name} {
    foreach pattern [InNamespace [namespace qualifiers $name] export] {
        if {[string match $pattern [namespace tail $name]]} {return 1}
    }
    return 0
}

# An alias with a plain name is global, wherever it is made.
proc ::tclrun::commands::AliasName {namespace name} {
    Qualified [expr {[string match *::* $name] ? $namespace : "::"}] $name
}

proc ::tclrun::commands::MakesAlias {command} {
    expr {[llength $command] > 5 && [lindex $command 1] eq "alias" && [lindex $command 2] eq ""}
}

proc ::tclrun::commands::BeforeInterp {command operation} {
    if {[lindex $command 1] ni {alias hide} || [ByAgent]} return
    if {[MakesAlias $command]} {
        set name [AliasName [uplevel 1 ::tclrun::Here] [lindex $command 3]]
        if {[namespace which -command $name] ne ""} {code::Pin $name}
        Replacing $name
    }
    set name [lindex $command 3]
    if {[lrange $command 1 2] eq "hide {}" && [info exists ::tclrun::natives(::$name)]} {
        interp alias {} [Shelter $::tclrun::natives(::$name)] {} ::interp invokehidden {} [lindex $command end]
    }
}

proc ::tclrun::commands::AfterInterp {command code token operation} {
    if {[lindex $command 1] ni {alias create} || $code != 0 || [ByAgent]} return
    if {[MakesAlias $command]} {
        AliasMade [AliasName [uplevel 1 ::tclrun::Here] [lindex $command 3]] $token
    } elseif {[lindex $command 1] eq "alias"} {
        if {[llength $command] > 5 && [lindex $command 4] eq ""} {
            code::CalledIndirectly [Qualified :: [lindex $command 5]]
        }
    } elseif {[llength $token] == 1 && [Which [Qualified :: $token]] ne ""} {
        WatchChildAliases $token
    }
}

proc ::tclrun::commands::WatchChildAliases {child} {
    trace add execution [Qualified :: $child] enter ::tclrun::commands::BeforeChildCommand
    foreach alias [interp aliases $child] {
        code::CalledIndirectly [Qualified :: [lindex [interp alias $child $alias] 0]]
    }
}

# An alias in a child interpreter leads to a proc of this one.
proc ::tclrun::commands::BeforeChildCommand {command operation} {
    if {[lindex $command 1] ne "alias" || [llength $command] < 4} return
    code::CalledIndirectly [Qualified :: [lindex $command 3]]
}
