# Names of commands, variables and namespaces.

namespace eval ::tclrun {
    # Holds commands for a moment while they are made or moved.
    namespace eval spare {}
}

proc ::tclrun::IsOwn {command} {string match ::tclrun::* $command}

# The full name that a command made in a namespace gets.
proc ::tclrun::Qualified {namespace name} {
    if {![string match ::* $name]} {set name [expr {$namespace eq "::" ? "::$name" : "${namespace}::$name"}]}
    if {[string first ::: $name] < 0} {return $name}
    regsub -all {::+} $name ::
}

interp alias {} ::tclrun::Here {} ::tcl::namespace::current

interp alias {} ::tclrun::Which {} ::tcl::namespace::which -command

proc ::tclrun::NamespaceOf {name} {
    set namespace [namespace qualifiers $name]
    expr {$namespace eq "" ? "::" : $namespace}
}

proc ::tclrun::BaseName {name} {lindex [split $name (] 0}

proc ::tclrun::InNamespace {namespace args} {namespace eval $namespace [linsert $args 0 [namespace which namespace]]}

interp alias {} ::tclrun::Children {} ::tcl::namespace::children

proc ::tclrun::ScriptNamespaces {} {
    set found ::
    for {set index 0} {$index < [llength $found]} {incr index} {
        foreach child [Children [lindex $found $index]] {
            if {$child ne "::tclrun"} {lappend found $child}
        }
    }
    return $found
}

proc ::tclrun::AllCommands {} {
    set names {}
    foreach namespace [ScriptNamespaces] {lappend names {*}[info commands [string trimright $namespace :]::*]}
    return $names
}

# Imports a command under any name. It goes by way of a spare namespace, because `namespace import` keeps the
# command's own name and takes only what is exported.
proc ::tclrun::ImportAs {name origin} {
    if {[namespace which -command $name] ne ""} {rename $name {}}
    set home [NamespaceOf $origin]
    set exports [InNamespace $home export]
    InNamespace $home export *
    set pattern [regsub -all {[][*?\\]} [namespace tail $origin] {\\&}]
    InNamespace ::tclrun::spare import [string trimright $home :]::$pattern
    InNamespace $home export -clear {*}$exports
    rename ::tclrun::spare::[namespace tail $origin] $name
}
