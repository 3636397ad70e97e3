# Saves and restores namespaces and the commands in them.

namespace eval ::tclrun::commands {
    # For each namespace: its commands when last seen, its procs' descriptions, and the names of the rest.
    variable namespaceCache
    # An alias's current name, to the token that Tcl knows it by.
    variable aliasTokens
    # For each proc: its body when last seen, and its description.
    variable procCache
    array set procCache {}
    array set namespaceCache {}
    array set aliasTokens {}
    variable tracedCommands {}
    variable builtinSurveys {}
    variable handlePattern {}
    variable lateImports {}
}

proc ::tclrun::commands::CommandChanged {name} {
    variable namespaceCache
    variable aliasTokens
    variable procCache
    unset -nocomplain procCache($name) namespaceCache([NamespaceOf $name]) aliasTokens($name)
}

proc ::tclrun::commands::AliasMade {name token} {
    variable aliasTokens
    CommandChanged $name
    set aliasTokens($name) $token
    code::CalledIndirectly [Qualified :: [lindex [interp alias {} $token] 0]]
    if {[regexp {\mupvar\M} [lrange [interp alias {} $token] 0 1]]} variables::DistrustArrays
}

proc ::tclrun::commands::EnsembleChanged {name} {
    set options [namespace ensemble configure $name]
    set prefix [string trimright [dict get $options -namespace] :]::
    foreach words [dict values [dict get $options -map]] {code::CalledIndirectly [lindex $words 0]}
    foreach tail [dict get $options -subcommands] {code::CalledIndirectly $prefix$tail}
    # An ensemble with neither takes what its namespace exports. One with a handler for unknown names fills its map
    # later.
    if {[dict get $options -map] ne "" || [dict get $options -subcommands] ne ""
        || [dict get $options -unknown] ne ""} return
    code::CalledIndirectly $prefix
    set patterns [InNamespace [dict get $options -namespace] export]
    foreach pattern [expr {$patterns eq "" ? "*" : $patterns}] {
        foreach proc [info procs $prefix$pattern] {code::CalledIndirectly $proc}
    }
}

proc ::tclrun::commands::CommandRenamed {from to} {
    variable aliasTokens
    variable tracedCommands
    CommandChanged $to
    if {$to ne "" && [info exists aliasTokens($from)]} {set aliasTokens($to) $aliasTokens($from)}
    if {$to ne "" && [dict exists $tracedCommands $from]} {CommandTraced $to}
    CommandChanged $from
}

proc ::tclrun::commands::CommandTraced {name} {
    variable tracedCommands
    dict set tracedCommands $name {}
}

# The command that a chain of aliases ends at.
proc ::tclrun::commands::AliasTarget {name} {
    variable aliasTokens
    for {set hops 0} {$hops < 100 && [info exists aliasTokens($name)]} {incr hops} {
        if {[catch {interp target {} $aliasTokens($name)} target] || [lindex $target 0] ne ""} break
        # `interp target` gives only the interpreter, whatever its manual says.
        set name [Qualified :: [lindex [interp alias {} $aliasTokens($name)] 0]]
    }
    return $name
}

proc ::tclrun::commands::DescribeProc {name} {
    variable procCache
    set body [::tcl::info::body $name]
    if {![info exists procCache($name)] || [lindex $procCache($name) 0] ne $body} {
        set procCache($name) [list $body [linsert [code::SavedProc $name $body] 0 proc]]
    }
    lindex $procCache($name) 1
}

# Returns the descriptions of a namespace's procs, and the names of its other commands.
proc ::tclrun::commands::SortCommands {namespace} {
    variable namespaceCache
    set pattern [string trimright $namespace :]::*
    set seen [list [info commands $pattern] [info procs $pattern] [InNamespace $namespace import]]
    if {[info exists namespaceCache($namespace)] && [lindex $namespaceCache($namespace) 0] eq $seen} {
        return [lindex $namespaceCache($namespace) 1]
    }
    # A tool may make a command of each handle.
    set candidates [lindex $seen 0]
    if {$::tclrun::commands::handlePattern ne ""} {
        set candidates [lsearch -all -inline -not -regexp $candidates ^::(?:$::tclrun::commands::handlePattern)$]
    }
    set procs {}
    foreach name [lindex $seen 1] {
        if {![string match *:::* $name] && [namespace origin $name] eq $name} {
            dict set procs $name [DescribeProc $name]
        }
    }
    set others {}
    foreach name $candidates {
        if {[dict exists $procs $name]} continue
        if {![info exists ::tclrun::natives($name)] || [namespace ensemble exists $name]} {lappend others $name}
    }
    set namespaceCache($namespace) [list $seen [list $procs $others]]
    list $procs $others
}

# Returns a namespace's settings, procs and other commands. Tcl's own namespaces hardly ever change, so their answer is
# kept until the number of their commands changes or a watcher drops it.
proc ::tclrun::commands::Survey {namespace} {
    variable namespaceCache
    variable builtinSurveys
    set size [llength [info commands ${namespace}::*]]
    if {[dict exists $builtinSurveys $namespace $size] && [info exists namespaceCache($namespace)]} {
        return [dict get $builtinSurveys $namespace $size]
    }
    foreach setting {export path unknown} {lappend settings [InNamespace $namespace $setting]}
    set survey [linsert [SortCommands $namespace] 0 $settings]
    if {[regexp {^::(?:tcl|zlib|oo)(?:::(?!Obj\d\d)|$)} $namespace]} {
        dict set builtinSurveys $namespace [list $size $survey]
    }
    return $survey
}

proc ::tclrun::commands::DescribeCommand {name} {
    variable aliasTokens
    if {[namespace origin $name] ne $name} {return [list import [namespace origin $name]]}
    if {[namespace ensemble exists $name]} {return [list ensemble [namespace ensemble configure $name]]}
    if {[info exists aliasTokens($name)] && [interp alias {} $aliasTokens($name)] ne ""} {
        if {[lindex [interp target {} $aliasTokens($name)] 0] ne ""} {
            return [list lost "alias $name into a child interpreter"]
        }
        return [list alias $aliasTokens($name) [interp alias {} $aliasTokens($name)]]
    }
    if {[code::IsObject $name] || [code::IsObjectsOwn $name] || [IsSnitCompiler $name]} return
    # Commands written in C, such as TclOO's `link`, make aliases unseen.
    if {[interp alias {} $name] ne "" && [lindex [interp target {} $name] 0] eq ""} {
        return [list alias $name [interp alias {} $name]]
    }
    if {[IsCoroutine $name]} {return coroutine}
    if {[interp exists [list [namespace tail $name]]]} {return [list lost "child interpreter [namespace tail $name]"]}
    # Widgets are named together.
    if {[string match ::.* $name] && [package provide Tk] ne ""} return
    list lost "command [string trimleft $name :], which is written in C"
}

# Returns the settings of the namespaces, the descriptions of the commands, and the names of the coroutines.
proc ::tclrun::commands::Commands {namespaces} {
    set settings {}
    set commands {}
    set coroutines {}
    foreach namespace $namespaces {
        lassign [Survey $namespace] setting procs others
        lappend settings $namespace $setting
        lappend commands {*}$procs
        foreach name $others {
            if {[string match *:::* $name]} {
                Lose "command [string range $name 2 end], whose name starts with a colon"
                continue
            }
            if {[catch {DescribeCommand $name} description]} {
                set description [list lost "command [string trimleft $name :], which could not be read: $description"]
            }
            if {$description eq "coroutine"} {
                lappend coroutines $name
            } elseif {$description ne ""} {
                lappend commands $name $description
            }
        }
    }
    list $settings $commands $coroutines
}

proc ::tclrun::commands::LostCommand {what args} {
    return -code error -errorcode {TCLRUN LOST} "$what was lost when the run stopped"
}

# Aliases are made first. A renamed alias must be made under its original name, which another command may have by now.
proc ::tclrun::commands::RestoreCommands {commands} {
    array set byKind {alias {} lost {} proc {} ensemble {} import {}}
    dict for {name description} $commands {lappend byKind([lindex $description 0]) $name [lrange $description 1 end]}
    foreach kind {alias lost proc ensemble import} {
        if {$kind eq "proc"} {
            code::RestoreProcs $byKind(proc)
            continue
        }
        foreach {name details} $byKind($kind) {
            if {$kind ne "ensemble" && [info exists ::tclrun::natives($name)]} {Retire $name}
            switch -- $kind {
                alias {RestoreAlias $name {*}$details}
                lost {RestoreAlias $name $name [list ::tclrun::LostCommand [lindex $details 0]]}
                ensemble {RestoreEnsemble $name [lindex $details 0]}
                import {RestoreImport $name [lindex $details 0]}
            }
        }
    }
    variable namespaceCache
    array unset namespaceCache *
}

proc ::tclrun::commands::RestoreAlias {name token target} {
    if {[Qualified :: $token] ne $name && [namespace which -command [Qualified :: $token]] ne ""} {set token $name}
    set made [uplevel #0 [list [namespace which interp] alias {} $token {} {*}$target]]
    if {[Qualified :: $token] ne $name} {rename [Qualified :: $token] $name}
    AliasMade $name $made
}

proc ::tclrun::commands::RestoreEnsemble {name options} {
    if {![namespace ensemble exists $name]} {InNamespace [dict get $options -namespace] ensemble create -command $name}
    # Tcl 8.5 does not know this option.
    if {[dict exists $options -parameters] && [dict get $options -parameters] eq "" && $::tclrun::isTcl85} {
        dict unset options -parameters
    }
    namespace ensemble configure $name {*}[dict remove $options -namespace]
    EnsembleChanged $name
}

proc ::tclrun::commands::RestoreImport {name origin} {
    if {[namespace which -command $origin] eq ""} {
        variable lateImports
        return [lappend lateImports $name $origin]
    }
    ImportAs $name $origin
}

proc ::tclrun::commands::RestoreNamespaceSettings {settings} {
    dict for {namespace setting} $settings {
        lassign $setting exports path unknown
        InNamespace $namespace export -clear {*}$exports
        InNamespace $namespace path $path
        if {[InNamespace $namespace unknown] ne $unknown} {InNamespace $namespace unknown $unknown}
    }
}

# An import of an object or a coroutine can only be made once that exists again.
proc ::tclrun::commands::RestoreLateImports {} {
    variable lateImports
    foreach {name origin} $lateImports[set lateImports {}] {RestoreImport $name $origin}
}

proc ::tclrun::commands::ForgetSurveys {} {variable builtinSurveys {}}
