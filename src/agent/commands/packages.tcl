# Packages. Their Tcl code is saved like any other state, so only libraries written in C are loaded again.

namespace eval ::tclrun::commands {
    variable packageCache {}
    variable libraries {}
    variable loading {}
    variable namesBefore {}
    # The namespaces and global variables that packages made. `tclrun show` leaves them out.
    variable foreignNames {}
    Carry foreignNames
}

proc ::tclrun::commands::NamesNow {} {concat [ScriptNamespaces] [::tcl::info::vars ::*]}

proc ::tclrun::commands::BeforeForeign {args} {
    Configure foreign [expr {$::tclrun::foreign + 1}]
    if {$::tclrun::foreign == 1} {variable namesBefore [linsert $::tclrun::commands::namesBefore end [NamesNow]]}
}

proc ::tclrun::commands::AfterForeign {args} {
    variable foreignNames
    variable namesBefore
    variables::MayHaveLinked
    ForgetSurveys
    Configure foreign [expr {$::tclrun::foreign - 1}]
    if {$::tclrun::foreign > 0} return
    foreach name [lindex $namesBefore end] {set existed($name) 1}
    set namesBefore [lrange $namesBefore 0 end-1]
    foreach name [NamesNow] {
        if {![info exists existed($name)]} {dict set foreignNames $name {}}
    }
}

proc ::tclrun::commands::BeforePackage {command operation} {
    if {!$::tclrun::busy && [string match r* [lindex $command 1]]} BeforeForeign
}

proc ::tclrun::commands::AfterPackage {command code result operation} {
    if {$::tclrun::busy} return
    variable packageCache {}
    if {[string match r* [lindex $command 1]]} AfterForeign
}

# Notes the commands that the host or a C library has made. Checkpoints say where they have moved, not what they are.
proc ::tclrun::commands::AddNatives {except} {
    variable aliasTokens
    foreach name $except {set known($name) 1}
    foreach namespace [ScriptNamespaces] {
        set pattern [string trimright $namespace :]::*
        foreach name [info procs $pattern] {set known($name) 1}
        foreach name [info commands $pattern] {
            if {![info exists known($name)] && ![info exists aliasTokens($name)] && [namespace origin $name] eq $name} {
                AddNative $name
            }
        }
    }
}

proc ::tclrun::commands::BeforeLoad {command operation} {
    variable loading
    BeforeForeign
    lappend loading [AllCommands]
}

proc ::tclrun::commands::AfterLoad {command code result operation} {
    variable loading
    variable libraries
    variable packageCache {}
    AfterForeign
    AddNatives [lindex $loading end]
    set loading [lrange $loading 0 end-1]
    set arguments [lrange $command 1 end]
    set at [lsearch -not -glob $arguments -*]
    if {$code != 0 || [lindex $arguments $at+2] ne ""} return
    # A host may have a `load` of its own, for designs.
    if {$at < 0 || [lsearch -exact -index 0 [info loaded {}] [lindex $arguments $at]] < 0} return
    if {[file isfile [lindex $arguments $at]]} {lset arguments $at [file normalize [lindex $arguments $at]]}
    if {$arguments ni $libraries} {lappend libraries $arguments}
}

proc ::tclrun::commands::Packages {} {
    variable packageCache
    if {$packageCache ne ""} {return $packageCache}
    foreach name [package names] {
        set scripts {}
        foreach version [package versions $name] {lappend scripts $version [package ifneeded $name $version]}
        lappend packageCache $name [list [package provide $name] $scripts]
    }
    return $packageCache
}

proc ::tclrun::commands::LoadLibraries {saved} {
    foreach arguments $saved {
        if {[catch {uplevel #0 [list [namespace which load] {*}$arguments]} problem]} {
            return -code error "the library [lindex $arguments 0] cannot be loaded again: $problem"
        }
    }
}

proc ::tclrun::commands::RestorePackages {packages} {
    variable packageCache {}
    dict for {name record} $packages {
        lassign $record provided scripts
        foreach {version script} $scripts {package ifneeded $name $version $script}
        if {$provided ne "" && [package provide $name] eq ""} {package provide $name $provided}
    }
}

# Has auto_load read the tclIndex files again.
proc ::tclrun::commands::ForgetIndexes {} {unset -nocomplain ::tcl::auto_oldpath}

proc ::tclrun::commands::ResetForeignNames {} {variable foreignNames {::argv {} ::argv0 {} ::argc {}}}
