# Reads how procs and methods are defined.

namespace eval ::tclrun::code {
    variable hasObjects [llength [info commands ::oo::object]]
    variable hasPrivateMembers [llength [info commands ::oo::define::private]]
}

proc ::tclrun::code::IsObject {name} {
    variable hasObjects
    expr {$hasObjects && [info object isa object $name]}
}

# Whether a command is one that every object gets in its namespace.
proc ::tclrun::code::IsObjectsOwn {name} {
    expr {[namespace tail $name] in {my myclass} && "::oo::Helpers" in [InNamespace [NamespaceOf $name] path]
        || [regexp {^::oo::Obj\d+::my(?:class)?$} $name]}
}

proc ::tclrun::code::MethodOwner {frame} {
    if {[dict exists $frame class]} {list class [dict get $frame class]} else {list object [dict get $frame object]}
}

proc ::tclrun::code::MethodDefinition {owner name} {
    lassign $owner kind object
    if {[IsLifecycleMethod $name]} {return [LifecycleDefinition $object $name]}
    if {$kind eq "class"} {::oo::InfoClass::definition $object $name} else {::oo::InfoObject::definition $object $name}
}

proc ::tclrun::code::IsLifecycleMethod {name} {expr {$name in {<constructor> <destructor>}}}

proc ::tclrun::code::LifecycleDefinition {class name} {
    if {$name eq "<constructor>"} {return [::oo::InfoClass::constructor $class]}
    set body [::oo::InfoClass::destructor $class]
    if {$body ne ""} {list {} $body}
}

# Runs one command of `oo::define` or `oo::objdefine`. It is called by its full name, because in Tcl 9 a class may look
# up these commands in a namespace of its own.
proc ::tclrun::code::Redefine {side object command args} {
    set definer [expr {$side eq "class" ? "::oo::define" : "::oo::objdefine"}]
    if {$command eq "private"} {set args [list [lreplace $args 0 0 ${definer}::[lindex $args 0]]]}
    $definer $object [Qualified $definer $command] {*}$args
}

# The commands that define a method anew and leave it as public or private as it is.
proc ::tclrun::code::MethodCommands {owner name formals body} {
    lassign $owner side object
    set define [list ::tclrun::code::Redefine $side $object]
    if {$::tclrun::code::hasPrivateMembers && $name in [info $side methods $object -scope private]} {
        return [list [list {*}$define private method $name $formals $body]]
    }
    set visibility [expr {$name in [info $side methods $object] ? "export" : "unexport"}]
    list [list {*}$define method $name $formals $body] [list {*}$define $visibility $name]
}

proc ::tclrun::code::Formals {name} {
    set formals {}
    foreach formal [info args $name] {
        if {[info default $name $formal value]} {
            lappend formals [list $formal $value]
        } else {
            lappend formals [list $formal]
        }
    }
    return $formals
}
