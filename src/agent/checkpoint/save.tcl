# Writes snapshots as sections, for tclrun to make a checkpoint of. What has not changed is not written again.

namespace eval ::tclrun::checkpoint {
    variable LARGE_VALUE 16384
    # The sections of the last checkpoint, by name, and those of the one being written.
    variable written {}
    variable writing {}
    variable sectionFiles {}
}

# Saves the present. Returns what `Write` does, or the obstacle.
proc ::tclrun::checkpoint::Save {folder isLast} {
    variable saveTool
    # Hooks have effects, so they run only where the stack can be saved.
    if {[Storage] ne "memory"} {
        set trial [Snapshot 0]
        if {[dict exists $trial obstacle]} {return $trial}
        RunHooks save $folder/attachments
        if {$saveTool ne ""} {{*}$saveTool [FromSystem $folder/attachments]}
    }
    set snapshot [Snapshot $isLast]
    if {[dict exists $snapshot obstacle]} {return $snapshot}
    Quietly checkpoint::Write $snapshot $folder
}

# Called once a checkpoint is safe, or has failed.
proc ::tclrun::checkpoint::Committed {succeeded {isPresent 0}} {
    variable writing
    variable written [if {$succeeded} {set writing}]
    if {$isPresent && $::tclrun::stack::failing eq ""} {Announce stateKept}
}

# Returns a dict: `sections` (a name to its new file, or to "" when unchanged), `stacks`, `files` and `lost`.
proc ::tclrun::checkpoint::Write {snapshot folder} {
    variable baseline
    variable COMPARED_PARTS
    variable lostByTool
    set folder [FromSystem $folder]
    process::FlushAll 1
    process::CheckFlushes
    set parts [dict get $snapshot parts]
    dict for {name record} [dict get $parts variables] {
        if {[llength $record] > 3} {dict set parts variables $name [variables::Settled $record]}
    }
    dict set parts commands [code::WithPlaces [dict get $parts commands]]
    set removed {}
    foreach part $COMPARED_PARTS {
        lassign [Difference [dict get $baseline $part] [dict get $parts $part]] changed gone
        dict set parts $part $changed
        dict set removed $part $gone
    }
    set lostByHost [if {$lostByTool ne ""} {{*}$lostByTool $parts}]
    dict set parts removed $removed
    dict set parts foreign {}
    foreach name [dict keys [dict get $parts variables]] {
        if {[IsForeignVariable $name]} {dict lappend parts foreign $name}
    }
    set lost [concat [dict get $snapshot lost] [LostAmong $parts] $lostByHost]
    dict create sections [WriteParts [copies::Concealed $parts] $folder] stacks [dict get $snapshot stacks] \
        files [OpenFileList [dict get $parts channels]] lost [concat $lost [TakeLosses]]
}

# Returns each section's name with its new file, or with "" when it is unchanged.
proc ::tclrun::checkpoint::WriteParts {parts folder} {
    variable writing {}
    variable sectionFiles {}
    dict for {name record} [dict get $parts variables] {
        lassign $record kind value
        if {$kind in {scalar array} && [WriteIfLarge $folder "variable $name" $value]} {
            dict set parts variables $name [lreplace $record 0 1 $kind-section "variable $name"]
        }
    }
    set state {}
    dict for {name value} $parts {
        if {[WriteIfLarge $folder $name $value]} {
            dict set state $name [list section $name]
        } else {
            dict set state $name [list inline $value]
        }
    }
    WriteSection $folder state [ToBytes $state]
    return $sectionFiles
}

# The entries that are new or changed, and the keys that are gone.
proc ::tclrun::checkpoint::Difference {before now} {
    set changed {}
    foreach {key value} $now {
        if {![dict exists $before $key] || ![IsSame [dict get $before $key] $value]} {dict set changed $key $value}
        set present($key) 1
    }
    set gone {}
    foreach key [dict keys $before] {
        if {![info exists present($key)]} {lappend gone $key}
    }
    list $changed $gone
}

proc ::tclrun::checkpoint::IsSame {first second} {expr {$first eq $second}}

proc ::tclrun::checkpoint::WriteIfLarge {folder section value} {
    variable written
    variable writing
    variable sectionFiles
    variable LARGE_VALUE
    if {[dict exists $written $section] && [IsSame [dict get $written $section] $value]} {
        dict set sectionFiles $section {}
    } else {
        set bytes [ToBytes $value]
        if {[string length $bytes] < $LARGE_VALUE} {return 0}
        WriteSection $folder $section $bytes
    }
    dict set writing $section $value
    return 1
}

proc ::tclrun::checkpoint::WriteSection {folder section bytes} {
    variable sectionFiles
    set name [dict size $sectionFiles]
    set channel [open $folder/$name w 0600]
    chan configure $channel -translation binary -buffersize 1000000
    set failed [catch {chan puts -nonewline $channel $bytes} problem]
    if {[catch {chan close $channel} closing] || $failed} {
        return -code error "the store cannot be written: [expr {$failed ? $problem : $closing}]"
    }
    dict set sectionFiles $section $name
}

proc ::tclrun::checkpoint::OpenFileList {channels} {
    set files {}
    dict for {handle record} $channels {
        if {![dict exists $record path]} continue
        set flags [dict get $record flags]
        set mode [expr {"APPEND" in $flags || $flags eq "RDWR RDWR" ? "append" : "RDONLY" in $flags ? "read" : "write"}]
        lappend files [list $handle [ToSystem [dict get $record path]] $mode [dict get $record offset] \
            [dict get $record size] [expr {$flags eq "RDWR"}]]
    }
    return $files
}

proc ::tclrun::checkpoint::LostAmong {parts} {
    set lost {}
    dict for {handle record} [dict get $parts channels] {
        if {[dict exists $record lost]} {lappend lost [dict get $record lost]}
    }
    dict for {name description} [dict get $parts commands] {
        if {[lindex $description 0] eq "lost"} {lappend lost [lindex $description 1]}
    }
    return $lost
}
