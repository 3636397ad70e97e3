# What a person types while the terminal's echo is off is a password. tclrun is told it, to find it in checkpoints.

namespace eval ::tclrun::inputs {
    variable isEchoOff 0
    # The line so far, for a script that reads one character at a time.
    variable typed {}
    variable READERS {
        ::gets ::read ::tcl::chan::gets ::tcl::chan::read ::expect_user ::exp_expect_user ::expect_tty ::exp_expect_tty
    }
}

# `exec stty` is seen with all other programs, and Expect's own commands with `spawn`.
proc ::tclrun::inputs::WatchEcho {} {
    if {![package vsatisfies [info tclversion] 8.7-]} return
    foreach command {::fconfigure ::tcl::chan::configure} {Watch $command enter inputs::NoticeEcho}
}

# The commands that read are traced only while echo is off, so that they cost nothing at other times.
proc ::tclrun::inputs::NoticeEcho {command args} {
    variable isEchoOff
    variable READERS
    if {![string match *stty* $command] && ![string match *-inputmode* $command]} return
    set isOff [regexp {\s-echo\M|-inputmode (?:password|raw)} $command]
    if {$isOff == $isEchoOff || (!$isOff && ![regexp {\s(?:echo|sane|normal|reset)\M|:\w+:} $command])} return
    set isEchoOff $isOff
    Typed \n
    foreach reader $READERS {
        if {[namespace which -command $reader] eq ""} continue
        trace [expr {$isOff ? "add" : "remove"}] execution $reader leave ::tclrun::inputs::AfterReading
    }
}

proc ::tclrun::inputs::AfterReading {command code result operation} {
    if {$code == 1 || [ByAgent]} return
    lassign $command reader channel name
    if {[string match *expect* $reader]} {
        # Expect sets a local if it is called in a proc, unless that has declared the global.
        upvar 1 expect_out matched
        if {[info exists matched(buffer)]} {Typed $matched(buffer)}
        return
    }
    if {$channel eq "-nonewline"} {set channel $name}
    namespace upvar ::tclrun::process openFiles files
    if {$channel ne "stdin" && !([info exists files($channel)] && [lindex $files($channel) 0] eq "/dev/tty")} return
    if {[string match *read $reader]} {return [Typed $result]}
    if {$name ne ""} {set result [uplevel 1 [list ::set $name]]}
    Typed $result\n
}

proc ::tclrun::inputs::Typed {text} {
    variable typed
    set lines [split [append typed $text] \r\n]
    set typed [lindex $lines end]
    foreach line [lrange $lines 0 end-1] {
        if {$line ne ""} {Tell typedUnseen $line}
    }
}
