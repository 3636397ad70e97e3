# What the profile of netgen calls.

proc ::tclrun::netgen::SetUpNetgen {} {Watch ::netgen::log leave netgen::AfterLog}

# netgen can only open its log anew, which would empty it.
proc ::tclrun::netgen::AfterLog {command code args} {
    set what "the open log of netgen"
    switch -- [lindex $command 1] {
        start - reset {if {$code == 0} {host::SetUnkept $what 1}}
        end {host::SetUnkept $what 0}
    }
}

# netgen adds an ending to a name that has none, and a netlist may include others.
proc ::tclrun::netgen::NetgenInputs {words} {
    set names {}
    foreach word [lrange $words 1 end] {
        foreach ending {{} .spice .spc .sim .ext .ntk .v} {lappend names $word$ending}
    }
    set files {}
    foreach name [host::FilesAmong $names] {lappend files [file normalize $name]}
    for {set index 0} {$index < [llength $files]} {incr index} {
        set path [lindex $files $index]
        if {[catch {open $path rb} channel]} continue
        set includes [regexp -all -inline -line -nocase {^[ \t]*[.`]include[ \t]+["']?([^\s"']+)} [chan read $channel]]
        chan close $channel
        foreach {- name} $includes {
            foreach found [list [file normalize $name] [file normalize [file join [file dirname $path] $name]]] {
                if {[file isfile $found] && $found ni $files} {lappend files $found}
            }
        }
    }
    return $files
}
