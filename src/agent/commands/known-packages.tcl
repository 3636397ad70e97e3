# What two much-used packages keep that a checkpoint cannot or must not hold.

# snit compiles types in a child interpreter that holds nothing but its macros, so that one is made again.
proc ::tclrun::commands::IsSnitCompiler {name} {expr {[info exists ::snit::compiler] && $name eq "::$::snit::compiler"}}

# The name, formals and body of each macro, as `snit::macro` takes them.
proc ::tclrun::commands::SnitMacros {} {
    if {![info exists ::snit::compiler] || $::snit::compiler eq "" || ![interp exists $::snit::compiler]} return
    set macros {}
    set namespaces ::
    for {set index 0} {$index < [llength $namespaces]} {incr index} {
        set namespace [lindex $namespaces $index]
        set children [InCompiler namespace children $namespace]
        lappend namespaces {*}[lsearch -all -inline -not -regexp $children {^::(?:tcl|oo|zlib)$}]
        foreach name [InCompiler info procs [string trimright $namespace :]::*] {
            if {[string trimleft $name :] in $::snit::reservedwords} continue
            set formals {}
            foreach formal [InCompiler info args $name] {
                set hasDefault [InCompiler info default $name $formal default]
                lappend formals [if {$hasDefault} {list $formal [InCompiler set default]} else {list $formal}]
            }
            lappend macros $name $formals [InCompiler info body $name]
        }
    }
    list $macros
}

proc ::tclrun::commands::InCompiler {args} {$::snit::compiler eval $args}

proc ::tclrun::commands::RestoreSnit {saved} {
    if {$saved eq ""} return
    set ::snit::compiler {}
    ::snit::Comp.Init
    WatchChildAliases $::snit::compiler
    foreach {name formals body} [lindex $saved 0] {::snit::macro $name $formals $body}
}

# tcltest keeps a copy of the whole environment, which is never stored.
proc ::tclrun::commands::WithoutEnvironmentCopy {variables} {
    if {[namespace exists ::tcltest] && [dict exists $variables ::tcltest::originalEnv]} {
        dict set variables ::tcltest::originalEnv {array {} 4}
    }
    return $variables
}

proc ::tclrun::commands::RestoreEnvironmentCopy {} {
    if {[array exists ::tcltest::originalEnv]} {array set ::tcltest::originalEnv [array get ::env]}
}
