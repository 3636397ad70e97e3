# Finds the names that a person may mean: for completion, and to check a breakpoint or a command.

proc ::tclrun::debug::PatternOfPrefix {prefix} {return [regsub -all {[][*?\\]} $prefix {\\&}]*}

# `kind` is vars or commands.
proc ::tclrun::debug::Completions {level kind prefix} {
    set pattern [PatternOfPrefix $prefix]
    set names [WithoutTemporaries [uplevel #$level [list ::tcl::info::$kind $pattern]]]
    # A qualified name is also found from the global namespace, where Tcl's patterns do not look.
    if {[string match ?*::* $prefix]} {lappend names {*}[::tcl::info::$kind ::$pattern]}
    set children {}
    catch {set children [namespace children :: ::[string trimleft $pattern :]]}
    if {[string match ?*::* $prefix]} {
        catch {set children [namespace children ::[namespace qualifiers $prefix] [namespace tail $pattern]]}
    }
    foreach child $children {lappend names ${child}::}
    set completions {}
    foreach name $names {
        if {[IsOwn $name]} continue
        lappend completions [expr {[string match ::* $prefix] ? $name : [string trimleft $name :]}]
    }
    lsort -unique $completions
}

proc ::tclrun::debug::KeyCompletions {level name prefix} {
    upvar #$level $name variable
    set keys {}
    Untraced $level $name {set keys [array names variable [PatternOfPrefix $prefix]]}
    lrange [lsort -dictionary $keys] 0 999
}

# Every method has TclOO's `next`, so that one is not counted as the script's.
proc ::tclrun::debug::HasCommand {level name} {
    set command [uplevel #$level [list ::tclrun::Which $name]]
    expr {$command ni {{} ::oo::Helpers::next} || [info exists ::auto_index($name)]}
}

proc ::tclrun::debug::DefinedNames {} {
    set names {}
    foreach namespace [ScriptNamespaces] {lappend names {*}[info procs [string trimright $namespace :]::*]}
    if {!$::tclrun::code::hasObjects} {return $names}
    foreach object [commands::AllObjects] {
        lappend names {*}[info object methods $object -private]
        if {![info object isa class $object]} continue
        lappend names {*}[info class methods $object -private]
        foreach name {constructor destructor} {
            if {![catch {info class $name $object} definition] && $definition ne ""} {lappend names $name}
        }
    }
    lsort -unique $names
}
