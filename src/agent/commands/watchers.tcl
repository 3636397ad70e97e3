# Traces on the core commands whose effects Tcl cannot be asked about later.

namespace eval ::tclrun::commands {
    variable renaming {}
}

proc ::tclrun::commands::WatchCommands {} {
    foreach {command operation handler} {
        ::proc enter commands::BeforeProc   ::proc leave commands::AfterProc
        ::rename enter commands::BeforeRename   ::rename leave commands::AfterRename
        ::interp enter commands::BeforeInterp   ::interp leave commands::AfterInterp
        ::package enter commands::BeforePackage   ::package leave commands::AfterPackage
        ::auto_load enter commands::BeforeForeign   ::auto_load leave commands::AfterForeign
        ::load enter commands::BeforeLoad   ::load leave commands::AfterLoad
        ::tcl::namespace::import enter commands::BeforeImport
        ::oo::define enter commands::BeforeDefine   ::oo::objdefine enter commands::BeforeDefine
        ::oo::define::method leave code::AfterMethod   ::oo::objdefine::method leave code::AfterMethod
        ::oo::define::classmethod leave code::AfterMethod
        ::oo::define::constructor leave code::AfterMethod   ::oo::define::destructor leave code::AfterMethod
    } {Watch $command $operation $handler}
}

proc ::tclrun::commands::BeforeProc {command operation} {
    if {![ByAgent] && [llength $command] == 4} {Replacing [Qualified [uplevel 1 ::tclrun::Here] [lindex $command 1]]}
}

proc ::tclrun::commands::AfterProc {command code result operation} {
    if {[ByAgent] || $code != 0} return
    lassign $command - name formals body
    set name [Qualified [uplevel 1 ::tclrun::Here] $name]
    CommandChanged $name
    # It may be left as it is, and called before the next snapshot has it watched.
    if {[string first upvar $body] >= 0} {variables::Linked ()}
    if {[IsLeftAlone $name $body]} {
        return [code::Pin $name]
    }
    set rewritten [code::NewBody proc $name $formals $body]
    if {$rewritten ne $body} {proc $name $formals $rewritten}
    code::Pin $name
}

# The procs of packages are not rewritten, unless a breakpoint names one or a stop may lie in it.
proc ::tclrun::commands::IsLeftAlone {name body} {
    if {[string match ::tcl::clock::* $name] || [IsOwn $name]} {return 1}
    # Tcl 9's loop over the lines of a file is a proc of its library, and stops lie in its body as in any loop's.
    expr {$::tclrun::foreign && $name ne "::foreachLine" && [namespace tail $name] ni $::tclrun::code::breakProcs
        && ![regexp {yield|(?:^|[\[\{;\n])\s*(?:pause|checkpoint|bp)\M} $body]}
}

proc ::tclrun::commands::BeforeRename {command operation} {
    variable renaming
    if {[ByAgent] || [llength $command] != 3} return
    lassign $command - from to
    set from [uplevel 1 [list ::tclrun::Which $from]]
    if {$to ne ""} {
        set to [Qualified [uplevel 1 ::tclrun::Here] $to]
        YieldShortName $to
        if {[info exists ::tclrun::natives($from)]} {BeforeMove $from}
    } elseif {[info exists ::tclrun::natives($from)]} {
        Retire $from
        proc $from {} {}
    }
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
    if {[ByAgent] || [uplevel 1 ::tclrun::Here] ne "::"} return
    foreach pattern [lrange $command 1 end] {
        if {[namespace qualifiers $pattern] eq "" || ![namespace exists ::[namespace qualifiers $pattern]]} continue
        foreach name [info commands ::$pattern] {
            set tail [namespace tail $name]
            if {![IsExported $name]} continue
            if {"-force" in $command} {Replacing ::$tail} else {YieldShortName ::$tail}
        }
    }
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
    if {[ByAgent]} return
    if {[MakesAlias $command]} {Replacing [AliasName [uplevel 1 ::tclrun::Here] [lindex $command 3]]}
    set name [lindex $command 3]
    if {[lrange $command 1 2] eq "hide {}" && [info exists ::tclrun::natives(::$name)]} {
        interp alias {} [Shelter $::tclrun::natives(::$name)] {} ::interp invokehidden {} [lindex $command end]
    }
}

proc ::tclrun::commands::AfterInterp {command code token operation} {
    if {![ByAgent] && $code == 0 && [MakesAlias $command]} {
        AliasMade [AliasName [uplevel 1 ::tclrun::Here] [lindex $command 3]] $token
    }
}
