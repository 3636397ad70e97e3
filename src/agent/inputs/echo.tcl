# What a person types while the terminal's echo is off is a password, and so is the answer to a prompt for one. tclrun
# is told it, to find it in checkpoints.

namespace eval ::tclrun::inputs {
    variable isEchoOff 0
    variable isPasswordAsked 0
    variable watchesReaders 0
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

proc ::tclrun::inputs::NoticeEcho {command args} {
    variable isEchoOff
    if {![string match *stty* $command] && ![string match *-inputmode* $command]} return
    set isOff [regexp {\s-echo\M|-inputmode (?:password|raw)} $command]
    if {$isOff == $isEchoOff || (!$isOff && ![regexp {\s(?:echo|sane|normal|reset)\M|:\w+:} $command])} return
    if {$isEchoOff} {Typed \n}
    set isEchoOff $isOff
    WatchReaders
}

# A program may ask for the password itself, and print it for the script.
proc ::tclrun::inputs::NoticeAskingProgram {command output} {
    if {![regexp {\mread(?: +-\w+(?: +"[^"]*"| +'[^']*')?)* +-\w*s|stty +-echo.*\mread\M|ask-?pass} $command]} return
    foreach line [split $output \r\n] {
        if {$line ne ""} {Tell passwordTyped $line 1}
    }
}

# `line` is the last one that the script has printed.
proc ::tclrun::inputs::NoticePrompt {line} {
    variable isPasswordAsked [regexp -nocase {\mpass(?:word|phrase|code)\M[^:?]*[:?]\s*$} $line]
    WatchReaders
}

# The commands that read are traced only while a password may come, so that they cost nothing at other times.
proc ::tclrun::inputs::WatchReaders {} {
    variable READERS
    variable watchesReaders
    set isWanted [expr {$::tclrun::inputs::isEchoOff || $::tclrun::inputs::isPasswordAsked}]
    if {$isWanted == $watchesReaders} return
    set watchesReaders $isWanted
    foreach reader $READERS {
        if {[namespace which -command $reader] eq ""} continue
        trace [expr {$isWanted ? "add" : "remove"}] execution $reader leave ::tclrun::inputs::AfterReading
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
        if {$line ne ""} {Tell passwordTyped $line $::tclrun::inputs::isEchoOff}
    }
    if {[llength $lines] > 1} {NoticePrompt {}}
}
