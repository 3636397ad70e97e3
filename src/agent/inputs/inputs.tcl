# Tells tclrun of each input. tclrun looks at the files itself, so the script waits for nothing.

namespace eval ::tclrun::inputs {
    variable readVariables
    array set readVariables {}
    variable hasListed 0
    # The newest command line that tclrun was told of, with its folder, and when that was started.
    variable lastReported {{} 0}
    variable REPEAT_INTERVAL 50
    # A longer word of a command line is data, and no file's name.
    variable LONGEST_PATH 1000
    Subscribe environmentLinked ::tclrun::inputs::VariableLinked
}

proc ::tclrun::inputs::WatchInputs {} {
    trace add variable ::env {array unset} ::tclrun::inputs::EnvironmentListed
    # From this call on, that trace comes after Tcl's.
    Quietly array size ::env
    WatchReadsFirst
    WatchInChildren ::env read inputs::VariableRead
    WatchEverywhere ::open leave inputs::AfterOpen
    WatchEverywhere ::glob leave inputs::AfterGlob
    foreach command {::tcl::file::copy ::tcl::file::rename} {WatchEverywhere $command leave inputs::AfterReplacing}
    WatchInChildren ::source enter inputs::BeforeChildSource
    WatchEverywhere ::interp leave inputs::AfterInterpCommand
    WatchFileQueries
    WatchEcho
    WatchExpect
    Watch ::load leave inputs::AfterLoad
}

proc ::tclrun::inputs::EnvironmentListed {array name operation} {
    variable hasListed
    if {$operation eq "unset"} {
        if {$name ne ""} return
        # That is all that Tcl 8.5 shows of an `array` command on env, and it ends the traces.
        trace add variable ::env {array unset} ::tclrun::inputs::EnvironmentListed
    }
    WatchReadsFirst
    if {$hasListed || $::tclrun::busy || [IsTclsOwn [TracedNamespace]]} return
    set hasListed 1
    Tell environmentListed
}

# Tcl's own packages ask for the locale and the like, and tcltest copies all of the environment.
proc ::tclrun::inputs::IsTclsOwn {namespace} {regexp {^::(?:tcl|tclrun|tcltest|msgcat)(?:::|$)} $namespace}

# At each `array` command on env, Tcl makes its own trace the newest. For a variable that is not set, that one ends the
# read before any older trace hears of it.
proc ::tclrun::inputs::WatchReadsFirst {} {
    trace remove variable ::env read ::tclrun::inputs::VariableRead
    trace add variable ::env read ::tclrun::inputs::VariableRead
}

# A script may load Expect or TclX itself.
proc ::tclrun::inputs::AfterLoad {command code result operation} {
    if {$code == 0 && [string match -nocase *expect* $command]} WatchExpect
    if {$code == 0 && [string match -nocase *tclx* $command]} {WatchOnce ::readdir leave inputs::AfterReaddir}
}

proc ::tclrun::inputs::WatchExpect {} {
    foreach command {::spawn ::exp_spawn} {WatchOnce $command leave inputs::AfterSpawn}
    foreach command {::stty ::exp_stty ::system ::exp_system} {WatchOnce $command enter inputs::NoticeEcho}
}

proc ::tclrun::inputs::WatchOnce {command operation handler} {
    if {[namespace which -command $command] eq ""} return
    if {[string first ::tclrun::$handler [trace info execution $command]] < 0} {Watch $command $operation $handler}
}

proc ::tclrun::inputs::VariableRead {array name operation} {
    variable readVariables
    if {[info exists readVariables($name)] || $::tclrun::busy} return
    if {![IsTclsOwn [TracedNamespace]]} {NoteVariable $name}
}

# A read through a link fires no trace on the array, so the link itself counts as one. In a console, a proc of an
# earlier run may make one while nothing is watched.
proc ::tclrun::inputs::VariableLinked {element} {
    variable readVariables
    if {![regexp {^(?:::)?env\((.*)\)$} $element -> name] || [info exists readVariables($name)]} return
    if {[string first inputs::VariableRead [trace info variable ::env]] >= 0} {NoteVariable $name}
}

proc ::tclrun::inputs::NoteVariable {name} {
    variable readVariables
    set readVariables($name) {}
    if {![dict exists $::tclrun::process::changedEnvironment $name]} {Tell variableRead [ToSystem $name]}
}

# The working folder, or nothing if that is gone.
proc ::tclrun::inputs::Folder {} {
    if {![catch pwd folder]} {ToSystem $folder}
}

proc ::tclrun::inputs::AfterOpen {command code handle operation} {
    if {$code != 0 || [ByAgent]} return
    lassign $command - name access
    if {[string index $name 0] eq "|"} {
        return [Quietly inputs::ReportProgram [string range $name 1 end] [::tcl::clock::milliseconds]]
    }
    ReportFile $name [UseOf $access]
}

proc ::tclrun::inputs::UseOf {access} {
    switch -regexp -- $access {
        {^ab?$|APPEND.*WRONLY|WRONLY.*APPEND} {return append}
        {^w|WRONLY|TRUNC} {return write}
        {\+|RDWR} {return update}
        default {return read}
    }
}

# What a child interpreter sources is not the run's code, whose edits are taken up. It is an input like any other file.
proc ::tclrun::inputs::BeforeChildSource {command operation} {ReportFile [lindex $command end] read}

# A safe child has no traces, but only its parent can have it read a file.
proc ::tclrun::inputs::AfterInterpCommand {command code result operation} {
    if {$code != 0 || [ByAgent]} return
    set words [lassign $command - subcommand]
    if {[string match cr* $subcommand] && $::tclrun::tracedChild eq "" && [interp issafe $result]} {
        Watch [Which ::$result] enter inputs::BeforeHiddenCommand
    } elseif {[string match inv* $subcommand]} {
        ReportHiddenCommand [lrange $words 1 end]
    }
}

proc ::tclrun::inputs::BeforeHiddenCommand {command operation} {
    if {[string match inv* [lindex $command 1]]} {ReportHiddenCommand [lrange $command 2 end]}
}

proc ::tclrun::inputs::ReportHiddenCommand {words} {
    set words [lrange $words [lsearch -regexp $words {^(?:source|open)$}] end]
    switch -- [lindex $words 0] {
        source {ReportFile [lindex $words end] read}
        open {ReportFile [lindex $words 1] [UseOf [lindex $words 2]]}
    }
}

proc ::tclrun::inputs::AfterReplacing {command code result operation} {
    if {$code != 0 || [ByAgent]} return
    # The sources of a rename are gone by now, and the options name no file, so tclrun passes over both.
    foreach source [lrange $command 1 end-1] {
        if {$source ne "copy"} {ReportFile $source copy}
    }
    ReportFile [lindex $command end] write
}

proc ::tclrun::inputs::ReportFile {name use} {
    if {[string index $name 0] ne "/"} {set name [file join [pwd] $name]}
    Tell fileOpened [ToSystem $name] $use
}

# For the script's `exec`, which began at `start`.
proc ::tclrun::inputs::ProgramEnded {command code result start} {
    variable lastReported
    variable REPEAT_INTERVAL
    # A script that polls runs one command line over and over, and to wake tclrun takes a third as long as that does.
    set line [list $command [Folder]]
    if {$line eq [lindex $lastReported 0] && $start - [lindex $lastReported 1] < $REPEAT_INTERVAL} return
    set lastReported {{} 0}
    NoticeEcho $command
    if {$code != 0} {return [Quietly inputs::ReportFailedProgram [lrange $command 1 end] $start]}
    NoticeAskingProgram $command $result
    Quietly inputs::ReportProgram [lrange $command 1 end] $start
    set lastReported [list $line $start]
}

proc ::tclrun::inputs::AfterSpawn {command code result operation} {
    if {$code != 0 || [ByAgent] || [regexp {^\S+(?: -\w+)* -(?:open|leaveopen|pty)\M} $command]} return
    set words [lrange $command 1 end]
    while {[lindex $words 0] eq "-ignore"} {set words [lrange $words 2 end]}
    Quietly inputs::ReportProgram $words [::tcl::clock::milliseconds]
}

proc ::tclrun::inputs::ReportProgram {words start} {Tell programRan [Folder] [ShortWords $words] $start [OwnPath]}

proc ::tclrun::inputs::ReportFailedProgram {words start} {
    TellLater programTried [Folder] [ShortWords $words] $start [OwnPath]
}

proc ::tclrun::inputs::ShortWords {words} {
    variable LONGEST_PATH
    set short {}
    foreach word $words {lappend short [if {[string length $word] <= $LONGEST_PATH} {ToSystem $word}]}
    return $short
}

# tclrun knows the PATH that the host began with. Only the script's own needs telling.
proc ::tclrun::inputs::OwnPath {} {
    if {![dict exists $::tclrun::process::changedEnvironment PATH]} return
    ToSystem [lindex [process::UntracedEnvironment PATH] 0]
}
