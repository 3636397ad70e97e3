# Prints and reads for tclrun in a console that has a window, or no terminal.

namespace eval ::tclrun::console {
    # The line that was read last.
    variable typed {}
}

# An import follows its command when the script renames that, to put a wrapper in its place.
proc ::tclrun::console::KeepOwnCommands {} {
    foreach name {puts gets} {
        set own ::tclrun::real::console'$name
        if {[namespace which -command $own] eq ""} {Quietly ImportAs $own ::$name}
    }
}

# They may be procs. Run as a package's code, they ask tclrun nothing, which could not answer just now.
proc ::tclrun::console::CallOwn {name args} {
    set outer $::tclrun::foreign
    Configure foreign 1
    catch {uplevel #0 [list ::tclrun::real::console'$name {*}$args]} result options
    Configure foreign $outer
    return -options $options $result
}

proc ::tclrun::console::Print {text} {CallOwn puts -nonewline stderr $text}

proc ::tclrun::console::ReadLine {prompt} {
    Print $prompt
    if {[CallOwn gets stdin ::tclrun::console::typed] >= 0} {list $::tclrun::console::typed}
}
