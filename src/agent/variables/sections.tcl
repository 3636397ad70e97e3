# Reads the sections of a checkpoint. A large value is a section of its own.

namespace eval ::tclrun::variables {
    variable sectionPaths {}
    variable sectionFilter {}
}

proc ::tclrun::variables::ReadSection {name} {
    variable sectionPaths
    set channel [open [FromSystem [dict get $sectionPaths $name]]]
    chan configure $channel -translation binary
    set bytes [chan read $channel]
    chan close $channel
    if {$::tclrun::variables::sectionFilter ne ""} {
        return [$::tclrun::variables::sectionFilter $name [FromBytes $bytes]]
    }
    FromBytes $bytes
}
