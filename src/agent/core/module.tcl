# The core is the namespace ::tclrun itself: the connection to tclrun, and the helpers that every module needs.
# Its procs are on each module's path, so they are called by their plain names. It calls no module, except through
# the events of events.tcl.

namespace eval ::tclrun {}

# Makes the namespace ::tclrun::NAME. A module calls another one's proc as MODULE::Proc. The declaration is a dict,
# and the lint holds all code to it:
#
#   uses       The other modules that this one depends on. No module may depend on itself, however indirectly.
#   public     The procs that other modules, tclrun and rewritten code may call.
#   stable     The procs that also have the name ::tclrun::Proc. Scripts, profiles or checkpoints hold that name, so
#              it must keep working in every later release.
#   readable   The variables that others may read. Only the module itself writes them.
#   settings   The variables that others may read, and set through `Configure`.
proc ::tclrun::Module {name declaration} {
    namespace eval ::tclrun::$name {namespace path ::tclrun}
    if {![dict exists $declaration stable]} return
    foreach command [dict get $declaration stable] {
        interp alias {} ::tclrun::$command {} ::tclrun::${name}::$command
    }
}
