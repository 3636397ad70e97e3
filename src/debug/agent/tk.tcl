# Tk programs: their widgets, and a window that answers while the script waits for a person.

namespace eval ::tclrun::debug {
    # The timers from this number on were set during the present halt, by what the person typed or clicked.
    variable firstTimerOfHalt 0
    variable hasServedWindow 0
}

proc ::tclrun::debug::HasWindow {} {
    expr {[namespace which -command ::winfo] ne "" && ![catch {::winfo exists .} exists] && $exists}
}

# A widget's path, class, geometry, whether it is shown, and its linked variable, followed by the same for each child.
proc ::tclrun::debug::DescribeWidget {path} {
    if {![::winfo exists $path]} return
    set variable {}
    foreach option {-variable -textvariable -listvariable} {
        if {$variable eq "" && [catch {$path cget $option} variable]} {set variable {}}
    }
    set described [list $path [::winfo class $path] [::winfo geometry $path] [::winfo viewable $path] $variable]
    foreach child [::winfo children $path] {lappend described [DescribeWidget $child]}
    return $described
}

proc ::tclrun::debug::WidgetOptions {path} {
    set options {}
    foreach option [$path configure] {
        # The shorter entries only name a synonym.
        if {[llength $option] == 5} {lappend options [lindex $option 0] [lindex $option end]}
    }
    return $options
}

proc ::tclrun::debug::BeginHalt {} {
    variable firstTimerOfHalt $::tclrun::process::timerCount
    HasWindow
}

# Lets Tk draw, and answer the mouse and the keys. Tcl cannot be asked for window events alone, so the script's own
# timers and file events are held back meanwhile. Returns whether there is still a window.
proc ::tclrun::debug::ServeWindow {} {
    variable firstTimerOfHalt
    variable hasServedWindow
    if {![Quietly debug::HasWindow]} {return 0}
    if {!$hasServedWindow} {Quietly Watch ::tkwait enter debug::BeforeTkwait}
    set hasServedWindow 1
    set held [Quietly process::HoldEvents $firstTimerOfHalt]
    EvaluateAside 0 ::update
    Quietly process::ReleaseEvents $held
    return 1
}

# A window that appeared during a halt has used up the event that `tkwait visibility` is about to wait for.
proc ::tclrun::debug::BeforeTkwait {command operation} {
    lassign $command - what path
    if {[string match vi* $what] && [::winfo exists $path] && [::winfo viewable $path]} {
        ::event generate $path <Visibility> -state VisibilityUnobscured -when tail
    }
}
