# The private line to tclrun: two FIFOs that carry messages, each after a line with its length in bytes.

namespace eval ::tclrun {
    variable input {}
    variable output {}
    # Handles are named after descriptors, so the low ones are left to the script.
    variable SPARED_DESCRIPTORS 120
    # tclrun makes this file when it wants the agent to ask at the next safe point.
    variable attentionFile {}
    # The file that the agent was loaded from, by which its own frames are told from the script's.
    variable bootFile [file normalize [info script]]
    # Set in a tool's own console, where the process is not tclrun's to end.
    variable isConsole 0
    # While a script runs there: the command that `Quit` calls, with the exit code, to leave the script.
    variable leaveScript {}
    # Set while the agent sends or waits for an answer. Code of the script's that ran then could break a message.
    variable isTalking 0
}

proc ::tclrun::Connect {folder} {
    variable input
    variable output
    variable SPARED_DESCRIPTORS
    variable attentionFile $folder/attention
    # launch.sh is making them.
    while {![file exists $folder/down]} {after 1}
    set spared {}
    for {set count 0} {$count < $SPARED_DESCRIPTORS} {incr count} {lappend spared [open /dev/null]}
    set input [open $folder/down r]
    set output [open $folder/up w]
    foreach channel $spared {chan close $channel}
    foreach channel [list $input $output] {chan configure $channel -translation binary -buffersize 65536}
}

# Text is converted as a whole, because a channel can split a surrogate pair at the end of its buffer. Tcl 9 must be
# told to take any text, as Tcl 8 does.
if {[package vsatisfies [info tclversion] 8.7-]} {
    proc ::tclrun::ToBytes {text {encoding utf-8}} {encoding convertto -profile tcl8 $encoding $text}
    proc ::tclrun::FromBytes {bytes {encoding utf-8}} {encoding convertfrom -profile tcl8 $encoding $bytes}
} else {
    proc ::tclrun::ToBytes {text {encoding utf-8}} {encoding convertto $encoding $text}
    proc ::tclrun::FromBytes {bytes {encoding utf-8}} {encoding convertfrom $encoding $bytes}
}

# Paths and arguments are bytes to the system. tclrun reads them as UTF-8, and the host in its system encoding.
proc ::tclrun::FromSystem {text} {FromBytes [ToBytes $text] [encoding system]}
proc ::tclrun::ToSystem {text} {
    if {[string is ascii $text]} {return $text}
    FromBytes [ToBytes $text [encoding system]]
}

proc ::tclrun::Send {message {flushes 1}} {
    variable output
    variable isTalking
    set bytes [ToBytes $message]
    set wasTalking $isTalking
    set isTalking 1
    if {[catch {
        chan puts $output [string length $bytes]
        chan puts -nonewline $output $bytes
        if {$flushes} {chan flush $output}
    }]} {Quit 2}
    set isTalking $wasTalking
    return
}

proc ::tclrun::Tell {args} {Send [linsert $args 0 tell]}

# Waking tclrun costs as much as a hundred commands, so this message goes with the next one.
proc ::tclrun::TellLater {args} {Send [linsert $args 0 tell] 0}

# Sends what `TellLater` has left, before something that may take long.
proc ::tclrun::SendWaiting {} {
    variable output
    if {$output ne "" && [chan pending output $output] > 0} {catch {chan flush $output}}
}

# Waits for the answer, and runs what tclrun calls in the meantime.
proc ::tclrun::Ask {args} {
    variable input
    variable isTalking
    set wasTalking $isTalking
    set isTalking 1
    Send [linsert $args 0 ask]
    # After a signal's handler, Expect gives the command that was waiting the handler's result. So that is not used.
    for {chan gets $input header} {$header ne ""} {chan gets $input header} {
        lassign $header kind length
        set content [FromBytes [chan read $input $length]]
        if {$kind eq "reply"} {
            set isTalking $wasTalking
            return $content
        }
        if {$kind eq "wake"} {
            Announce woken
            continue
        }
        set failed [catch {{*}$content} result options]
        if {$kind eq "tell"} continue
        Send [list result $failed $result [expr {$failed == 1 ? [dict get $options -errorinfo] : ""}]]
    }
    Quit 2
}

# The event loop looks at no file, so tclrun also sends `wake` when it wants attention. This has the loop read that.
proc ::tclrun::ListenForWake {listens} {
    variable input
    if {$input ne ""} {chan event $input readable [expr {$listens ? "::tclrun::ReadWake" : ""}]}
}

proc ::tclrun::ReadWake {} {
    variable input
    if {[chan gets $input header] <= 0} {ListenForWake 0}
    if {[lindex $header 0] eq "tell"} {catch {{*}[FromBytes [chan read $input [lindex $header 1]]]}}
    Announce woken
}

# For a forked child, which must not speak on its parent's line, and for a console between two calls. From now on
# `answerer` gets the words of each `Ask`.
proc ::tclrun::Disconnect {answerer} {
    variable input
    variable output
    if {$input eq ""} return
    foreach channel [lsort -unique [list $input $output]] {catch {chan close $channel}}
    lassign {} input output
    variable isTalking 0
    variable attentionFile {}
    variable leaveScript {}
    foreach name {Send Ask} {rename $name ${name}WhenConnected}
    proc ::tclrun::Send {args} {}
    interp alias {} ::tclrun::Ask {} $answerer
}

# For a console, which has a pipeline to a process of tclrun for the length of one call.
proc ::tclrun::Attach {channel folder leave} {
    variable input $channel
    variable output $channel
    variable attentionFile $folder/attention
    variable leaveScript $leave
    foreach name {Send Ask} {
        if {[namespace which -command ${name}WhenConnected] eq ""} continue
        rename $name {}
        rename ${name}WhenConnected $name
    }
}

proc ::tclrun::IsConnected {} {expr {$::tclrun::input ne ""}}

# Ends the process unseen: a new interpreter has an exit that nobody has wrapped or traced.
proc ::tclrun::Quit {code} {
    variable leaveScript
    if {$leaveScript ne ""} {return [{*}$leaveScript $code]}
    variable busy 1
    Announce quitting
    set fresh [interp create -safe]
    interp invokehidden $fresh exit $code
}

proc ::tclrun::ScriptChannels {args} {
    variable input
    variable output
    set names [lsearch -all -inline -not -exact [::tcl::file::channels {*}$args] $input]
    lsearch -all -inline -not -exact $names $output
}

proc ::tclrun::SetSystemEncoding {name} {
    variable attentionFile
    set path [ToSystem $attentionFile]
    encoding system $name
    set attentionFile [FromSystem $path]
}

proc ::tclrun::WantsAttention {} {
    variable attentionFile
    file exists $attentionFile
}
