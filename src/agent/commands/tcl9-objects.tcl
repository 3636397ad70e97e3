# What Tcl 9 adds to classes and objects: private methods and variables, properties, and namespaces for definitions.

namespace eval ::tclrun::commands {
    variable TCL9_FEATURES {privateMethods privateVariables readable writable classNamespace instanceNamespace}
}

# The keys to add to the description of one side of an object. Features that it does not use are left out.
proc ::tclrun::commands::DescribeTcl9Features {side name} {
    if {!$::tclrun::code::hasPrivateMembers} return
    set features [dict create privateMethods [info $side methods $name -scope private] \
        privateVariables [info $side variables $name -private] \
        readable [info $side properties $name -readable] writable [info $side properties $name -writable]]
    if {$side eq "class"} {
        dict set features classNamespace [info class definitionnamespace $name -class]
        dict set features instanceNamespace [info class definitionnamespace $name -instance]
    }
    dict filter $features value ?*
}

# Comes before the methods are defined, since a property's own getter or setter replaces the standard one.
proc ::tclrun::commands::DefineTcl9Features {side name description} {
    variable TCL9_FEATURES
    set features [Only $description {*}$TCL9_FEATURES]
    if {[dict size $features] > 0 && !$::tclrun::code::hasPrivateMembers} {
        return -code error "$name has private members or properties, so the run needs Tcl 9"
    }
    set define [list code::Redefine $side $name]
    DefineStandardAccessors $side $name [dict get $description methods]
    dict for {feature value} $features {
        switch -- $feature {
            privateVariables {{*}$define private variable -set {*}$value}
            classNamespace - instanceNamespace {
                # The root classes have theirs already, and refuse to be given one.
                set kind [expr {$feature eq "classNamespace" ? "-class" : "-instance"}]
                if {[info class definitionnamespace $name $kind] ne $value} {
                    {*}$define definitionnamespace $kind $value
                }
            }
            readable - writable {
                set prefix [expr {$side eq "object" ? "obj" : ""}]
                {*}$define ::oo::configuresupport::$prefix${feature}properties -set {*}$value
            }
        }
    }
}

# The getters and setters that `property` makes are written in C, so only that command can make them again.
proc ::tclrun::commands::DefineStandardAccessors {side name methods} {
    set kinds {}
    dict for {method saved} $methods {
        if {$saved ne "native" || ![regexp {^<(Read|Write)Prop-(.*)>$} $method -> access property]} continue
        dict lappend kinds $property [dict get {Read readable Write writable} $access]
    }
    dict for {property kind} $kinds {
        if {[llength $kind] > 1} {set kind readwrite}
        code::Redefine $side $name ::oo::configuresupport::configurable${side}::property $property -kind $kind
    }
}
