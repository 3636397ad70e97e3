# Names the widgets of a Tk program, which a new process does not have.

namespace eval ::tclrun::libraries {
    variable MOST_WIDGETS_NAMED 5
    checkpoint::AddPart tk ::tclrun::libraries::NameWidgets list
}

# A widget is a command, so those that the host made itself are known.
proc ::tclrun::libraries::NameWidgets {} {
    variable MOST_WIDGETS_NAMED
    if {[package provide Tk] eq "" || [namespace which -command ::.] eq ""} return
    set widgets {}
    foreach name [lsort [info commands ::.?*]] {
        set path [string range $name 2 end]
        if {![info exists ::tclrun::natives($name)] && [::winfo exists $path]} {lappend widgets $path}
    }
    if {[llength $widgets] == 0} return
    set named [join [lrange $widgets 0 $MOST_WIDGETS_NAMED-1] ", "]
    set others [expr {[llength $widgets] - $MOST_WIDGETS_NAMED}]
    Lose "the Tk widgets $named[expr {$others > 0 ? " and $others more" : ""}]"
    return
}
