# Follows the script's channels, and describes them for a snapshot.

namespace eval ::tclrun::process {
    # A handle to the path and access that it was opened with.
    variable openFiles
    # A handle to the number of transforms on it.
    variable transforms
    # A file whose buffer Tcl dropped when the agent flushed it, to its path, error code and reason.
    variable failedFlushes
    array set failedFlushes {}
    array set openFiles {}
    array set transforms {}
    variable lostHandles {}
    variable standardOptions {}
    variable CHANNEL_OPTIONS {-translation -encoding -eofchar -blocking -buffering -buffersize -profile}
    # The channels that the host had before the script began, or opened for itself.
    variable hostChannels {}
    Subscribe quitting ::tclrun::process::FlushAll
}

proc ::tclrun::process::ForgetHandle {handle} {
    variable openFiles
    variable transforms
    variable failedFlushes
    unset -nocomplain openFiles($handle) transforms($handle) failedFlushes($handle)
}

# Some hosts lose what is left in a buffer when they end. Before a save, output that is dropped must be named, since a
# resume will not make it again.
proc ::tclrun::process::FlushAll {{isSaving 0}} {
    variable openFiles
    variable failedFlushes
    foreach channel [ScriptChannels] {
        set size [chan pending output $channel]
        if {$size <= 0 || ![catch {chan flush $channel} problem options]} continue
        set channel [OpenedAs $channel]
        if {![info exists openFiles($channel)]} {
            if {$isSaving} {Warn "The last $size bytes that the script wrote are lost: $problem"}
            continue
        }
        foreach name {::flush ::tcl::chan::flush} {
            if {[catch {trace info execution $name} traces]
                || {leave ::tclrun::process::AfterFlush} in $traces} continue
            Watch $name leave process::AfterFlush
        }
        set failedFlushes($channel) [list [lindex $openFiles($channel) 0] [dict get $options -errorcode] \
            [regsub {^[^:]*: } $problem {}]]
    }
}

# Fails if a flush has dropped output, because a checkpoint would then claim that the file holds it.
proc ::tclrun::process::CheckFlushes {} {
    variable failedFlushes
    foreach {handle failure} [array get failedFlushes] {
        return -code error "[lindex $failure 0] cannot be written: [lindex $failure 2]"
    }
}

proc ::tclrun::process::AfterFlush {command args} {
    set handle [lindex $command 1]
    if {$::tclrun::busy || ![info exists ::tclrun::process::failedFlushes($handle)]} return
    lassign [TakeFailedFlush $handle] reason code
    failure::FailTraced "error flushing \"$handle\": $reason" $code
}

# Returns the reason and code of an error that the agent's flush met, so that the script gets it from its own next one.
proc ::tclrun::process::TakeFailedFlush {handle} {
    variable failedFlushes
    lassign $failedFlushes($handle) path code reason
    unset failedFlushes($handle)
    list $reason $code
}

proc ::tclrun::process::AfterOpen {command code handle operation} {
    variable openFiles
    if {$code != 0 || [ByAgent]} return
    ForgetHandle $handle
    lassign $command - name access
    if {[string index $name 0] eq "|"} {return [Announce pipelineOpened $handle $name]}
    if {[file pathtype $name] eq "relative"} {set name [file join [pwd] $name]}
    set openFiles($handle) [list $name [AccessFlags $access]]
    if {"RDONLY" ni [lindex $openFiles($handle) 1]} {Announce acted file}
}

# The flags that open the file again without making or emptying it.
proc ::tclrun::process::AccessFlags {access} {
    if {![regexp {^[rwab+]*$} $access]} {
        return [lsearch -all -inline -regexp $access {^(?:RDONLY|WRONLY|RDWR|APPEND)$}]
    }
    set flags [expr {[string match *+* $access] ? "RDWR" : [string match {[wa]*} $access] ? "WRONLY" : "RDONLY"}]
    # Mode a+ starts at the end, but unlike APPEND it writes wherever a seek leads. Checkpoints note it as RDWR twice.
    if {[string match a* $access]} {lappend flags [expr {$flags eq "RDWR" ? "RDWR" : "APPEND"}]}
    return $flags
}

proc ::tclrun::process::AfterTempfile {command code handle operation} {
    variable openFiles
    if {$code != 0} return
    ForgetHandle $handle
    if {[llength $command] > 1} {set openFiles($handle) [list [uplevel 1 [list ::set [lindex $command 1]]] RDWR]}
}

proc ::tclrun::process::AfterPipe {command code handles operation} {
    if {$code == 0} {foreach handle $handles {ForgetHandle $handle}}
}

proc ::tclrun::process::AfterPush {command code handle operation} {
    if {$code == 0} {incr ::tclrun::process::transforms($handle)}
}

proc ::tclrun::process::AfterPop {command code result operation} {
    if {$code == 0} {incr ::tclrun::process::transforms([lindex $command end]) -1}
}

proc ::tclrun::process::AfterZlib {command code handle operation} {
    if {[lindex $command 1] eq "push"} {AfterPush $command $code $handle $operation}
}

# The present path of an open file, which may have been renamed. Without /proc, it is the path that was opened.
proc ::tclrun::process::CurrentPath {descriptor path} {
    if {[catch {file readlink /proc/self/fd/$descriptor} target]} {return $path}
    return $target
}

proc ::tclrun::process::ChannelSettings {handle} {
    variable CHANNEL_OPTIONS
    set all [chan configure $handle]
    set options {}
    foreach option $CHANNEL_OPTIONS {
        if {[dict exists $all $option]} {lappend options $option [dict get $all $option]}
    }
    set events {}
    foreach event {readable writable} {
        if {![catch {chan event $handle $event} script] && $script ne ""} {lappend events $event $script}
    }
    dict create options $options events $events
}

# A dict of handles. A file has a path, a standard channel only settings, and a lost one says what it was.
proc ::tclrun::process::Channels {} {
    variable openFiles
    variable transforms
    variable hostChannels
    CheckFlushes
    set channels {}
    foreach handle [ScriptChannels] {
        if {$handle in {file0 file1 file2} && $handle ni $hostChannels && ![info exists openFiles($handle)]} {
            # A transform makes Tcl list a standard channel by its descriptor. OpenSTA's own ones are host channels.
            set standard [lindex {stdin stdout stderr} [Descriptor $handle]]
            Lose "the transform on $standard"
            dict set channels $standard [StandardRecord $standard]
        } elseif {[info exists transforms($handle)] && $transforms($handle) > 0} {
            dict set channels $handle [dict create lost "channel $handle, which has a transform on it"]
        } elseif {[info exists openFiles([OpenedAs $handle])]} {
            if {[catch {FileRecord [OpenedAs $handle]} record]} {
                set record [dict create lost "channel $handle, which could not be read: $record"]
            }
            dict set channels $handle $record
        } elseif {$handle in {stdin stdout stderr}} {
            dict set channels $handle [Capture "the settings of $handle" {options {} events {}} StandardRecord $handle]
        } elseif {$handle ni $hostChannels && [string match exp* $handle]} {
            dict set channels $handle [dict create lost "spawned process $handle"]
        } elseif {$handle ni $hostChannels} {
            set kind [expr {[string match sock* $handle] ? "socket"
                : [string match file* $handle] ? "pipe or temporary file" : "channel"}]
            dict set channels $handle [dict create lost "$kind $handle"]
        }
    }
    return $channels
}

# Tcl 8.5 lists a file that has replaced a standard channel under that one's name, but `open` returned another.
proc ::tclrun::process::OpenedAs {handle} {
    variable openFiles
    if {[string match std* $handle] && ![info exists openFiles($handle)]} {return file[Descriptor $handle]}
    return $handle
}

proc ::tclrun::process::FileRecord {handle} {
    variable openFiles
    lassign $openFiles($handle) opened flags
    set path [CurrentPath [Descriptor $handle] $opened]
    if {$opened in {/dev/null /dev/stdout /dev/stderr /dev/tty /dev/zero /dev/urandom /dev/random}} {
        return [dict merge [dict create device $opened flags $flags name $handle] [ChannelSettings $handle]]
    }
    if {![file isfile $path]} {
        return [dict create lost "channel $handle to $opened, which is deleted or no regular file"]
    }
    set offset [chan tell $handle]
    set size [expr {max([file size $path], [chan pending output $handle] > 0 ? $offset : 0)}]
    dict create path $path flags $flags offset $offset size $size isAtEnd [chan eof $handle] name $handle \
        readAhead [chan pending input $handle] {*}[ChannelSettings $handle]
}

proc ::tclrun::process::StandardRecord {handle} {
    variable standardOptions
    set record [ChannelSettings $handle]
    # Only options that the script changed are saved. The others depend on whether a process has a terminal.
    if {![dict exists $standardOptions $handle]} {dict set standardOptions $handle [dict get $record options]}
    dict for {option value} [dict get $standardOptions $handle] {
        if {$option ni {-encoding -profile} && [dict get $record options $option] eq $value} {
            dict unset record options $option
        }
    }
    # What waits in the input of a console is for its prompt.
    if {$handle ne "stdin" || $::tclrun::isConsole} {return $record}
    set path [CurrentPath 0 {}]
    if {[chan tell stdin] > 0 && [file isfile $path]} {
        return [dict replace $record input $path offset [chan tell stdin]]
    }
    if {[chan pending input stdin] > 0} {Lose "[chan pending input stdin] bytes of standard input that were read ahead"}
    return $record
}

proc ::tclrun::process::AddHostChannel {handle} {
    variable hostChannels
    lappend hostChannels $handle
    ForgetHandle $handle
}

proc ::tclrun::process::UnreadInput {} {chan pending input stdin}
