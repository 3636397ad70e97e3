# Does for a file what a tool's `source` does around each command, on the wishes that its options give:
#
#   echo       Prints the file's lines as it comes to them.
#   results    Prints each result that is not empty.
#   continue   Prints an error, and goes on with the next line.

namespace eval ::tclrun::driver {
    # The manner of each running file that has wishes, by its place among the drivers, which a resume keeps. It is a
    # dict whose keys are the wishes, and `begun` or `skipping` while those describe the file's present command.
    variable manners {}
    Carry manners
    # Set while the script has told the tool to go on after errors, in the main file and in those it sources itself.
    variable continuesAfterErrors 0
}

proc ::tclrun::driver::MannerKey {{ahead 0}} {list [Coroutine] [expr {[llength [stack::Drivers]] + $ahead}]}

# Gives the wishes of the file that is about to run.
proc ::tclrun::driver::SetManner {wishes} {
    variable manners
    if {$manners eq "" && $wishes eq ""} return
    set key [MannerKey 1]
    dict unset manners $key
    foreach wish $wishes {dict set manners $key $wish 1}
}

# Runs a file's command in the file's manner, as `catch` would. Returns the code that the file is to see.
proc ::tclrun::driver::RunInManner {level unit index script valueName optionsName} {
    variable manners
    upvar 1 $valueName value $optionsName options
    set key [MannerKey]
    set manner [expr {[dict exists $manners $key] ? [dict get $manners $key] : ""}]
    lassign [expr {$manner eq "" ? "" : [Ask commandLines $unit $index]}] lines endsLine
    if {[dict exists $manner echo] && ![dict exists $manner begun]} {
        foreach line $lines {chan puts $line}
        dict set manners $key begun 1
    }
    if {[dict exists $manner skipping]} {set script {}}
    set code [catch {uplevel $level $script} value options]
    if {$code == 0 && [dict exists $manner results] && $endsLine && $value ne ""} {chan puts $value}
    set isSkipping [dict exists $manner skipping]
    if {$code == 1 && ([dict exists $manner continue] || [ToolContinues $unit])} {
        set place "[file tail [info script]], [Ask lastLine $unit $index]"
        chan puts [expr {[string match Error* $value] ? $value : "Error: $place $value"}]
        set endsLine [lindex [Ask commandLines $unit $index] 1]
        lassign {0 1 {}} code isSkipping value
    }
    set manner [dict remove $manner begun skipping]
    if {$isSkipping && !$endsLine} {dict set manner skipping 1}
    if {$manner eq ""} {dict unset manners $key} else {dict set manners $key $manner}
    return $code
}

proc ::tclrun::driver::ToolContinues {unit} {
    variable continuesAfterErrors
    variable sourcesGlobally
    expr {$continuesAfterErrors && ($sourcesGlobally || [stack::IsMain $unit])}
}
