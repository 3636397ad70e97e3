# Rebuilds the frames of constructors and destructors. The object exists already, and Tcl cannot be made to
# construct it again, so each one in the chain stands in for a while as a method named <constructor> or <destructor>.

proc ::tclrun::driver::Ancestry {class} {
    set classes [list $class]
    foreach parent [concat [info class mixins $class] [info class superclasses $class]] {
        lappend classes {*}[Ancestry $parent]
    }
    return $classes
}

proc ::tclrun::driver::LendLifecycleMethods {namespace name} {
    foreach object [commands::AllObjects] {
        if {[info object namespace $object] ne $namespace} continue
        foreach class [lsort -unique [Ancestry [info object class $object]]] {
            if {[catch {code::LifecycleDefinition $class $name} definition] || $definition eq ""} continue
            code::Redefine class $class method $name {*}$definition
        }
    }
}

# Makes the frame that is being entered the outermost of its chain, and returns the words that call it.
proc ::tclrun::driver::LifecycleCall {} {
    variable entering
    set name [dict get $entering name]
    set namespace [dict get $entering namespace]
    Quietly driver::LendLifecycleMethods $namespace $name
    set ending [list ::tclrun::driver::EndLifecycle $name]
    set text [dict get $entering text]
    dict set entering text "[code::MarkOf $text][list ::catch $text tclrun'result tclrun'options]; $ending"
    dict set entering formals args
    list ${namespace}::my $name
}

# Does what Tcl does when the last constructor or destructor has run.
proc ::tclrun::driver::EndLifecycle {name} {
    upvar 1 tclrun'result result tclrun'options options
    set object [uplevel 1 ::oo::Helpers::self]
    set classes [Ancestry [info object class $object]]
    set failed [expr {[dict get $options -code] == 1}]
    if {$name eq "<destructor>"} {
        code::Redefine object $object mixin -clear
        code::Redefine object $object class [expr {[info object isa class $object] ? "::oo::class" : "::oo::object"}]
    }
    if {$failed || $name eq "<destructor>"} {rename $object {}}
    foreach class $classes {
        if {[code::IsObject $class] && $name in [info class methods $class -private]} {
            code::Redefine class $class deletemethod $name
        }
    }
    if {$failed} {return -options [Outward $options] $result}
    expr {$name eq "<constructor>" ? $object : ""}
}
