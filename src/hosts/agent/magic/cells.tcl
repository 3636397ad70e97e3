# magic reads a cell from the file that it later saves it to. A replay would then edit the result a second time. So each
# cell's file counts as an input, and when magic overwrites one, the journal keeps what it held before.

namespace eval ::tclrun::magic {
    # The cells that magic had at the last look. Each is `noted` once it is clear whether it came from a file.
    variable knownCells {}
    # From before the running save: the cells, those that were `modified`, and the `contents` of files that it may
    # write.
    variable beforeSave {}
    variable UNNAMED (UNNAMED)
}

proc ::tclrun::magic::SetUpMagic {} {
    foreach name {load xload getcell dump flush} {Watch ::magic::$name {enter leave} magic::AroundRead}
    foreach name {save writeall} {Watch ::magic::$name {enter leave} magic::AroundSave}
    checkpoint::AddPart magic ::tclrun::magic::NoteNewCells {set ::tclrun::magic::knownCells}
    variable knownCells [CellSet allcells]
}

proc ::tclrun::magic::CellSet {which} {
    set cells {}
    foreach cell [cellname list $which] {dict set cells $cell {}}
    dict remove $cells $::tclrun::magic::UNNAMED
}

# The folder that magic has for a cell, or `default`. Some versions add the cell's name to it.
proc ::tclrun::magic::FolderOf {cell} {
    set place [cellname list filepath $cell]
    if {$place eq $cell} {return default}
    expr {[file tail $place] eq $cell && ![file isdirectory $place] ? [file dirname $place] : $place}
}

proc ::tclrun::magic::FileOf {cell} {
    set folder [FolderOf $cell]
    ToSystem [file normalize [file join [expr {$folder eq "default" ? "." : $folder}] $cell.mag]]
}

# Subcells are read when they are first needed, which any command may bring about. A cell has a path from then on. If a
# command `hasLooked` for a new cell's file in vain, that is noted too, as the file must still be missing in a replay.
proc ::tclrun::magic::NoteNewCells {{hasLooked 0}} {
    variable knownCells
    set cells [CellSet allcells]
    foreach cell [dict keys $cells] {
        set isNew [expr {![dict exists $knownCells $cell]}]
        if {!$isNew && [dict get $knownCells $cell] ne ""} {
            dict set cells $cell noted
        } elseif {[HasPath $cell] || ($hasLooked && $isNew && $cell eq [cellname list window])} {
            NoteFile $cell [list cell $cell cellFolder [FolderOf $cell]]
            dict set cells $cell noted
        }
    }
    set knownCells $cells
}

proc ::tclrun::magic::HasPath {cell} {expr {[cellname list filepath $cell] ne "default"}}

proc ::tclrun::magic::NoteFile {cell fields} {
    set path [FileOf $cell]
    host::Note [dict create kind read inputs [list $path [Ask digest $path]] isReread 1 {*}$fields]
}

proc ::tclrun::magic::AroundRead {command args} {
    if {![host::IsJournaling]} return
    set cell [lindex $command 1]
    if {[namespace tail [lindex $command 0]] ne "flush"} {
        Quietly magic::NoteNewCells [expr {$args ne "enter"}]
    } elseif {$args eq "enter"} {
        Quietly magic::NoteFlush $cell
    }
}

proc ::tclrun::magic::NoteFlush {cell} {
    if {$cell eq ""} {set cell [cellname list window]}
    if {[dict exists [CellSet allcells] $cell]} {NoteFile $cell {}}
}

proc ::tclrun::magic::AroundSave {command args} {
    if {[host::IsJournaling]} {Quietly magic::[expr {$args eq "enter" ? "BeforeSave" : "AfterSave"}] $command}
}

proc ::tclrun::magic::BeforeSave {command} {
    NoteNewCells
    variable knownCells
    set modified [CellSet modified]
    set written [concat [dict keys $modified] [list [cellname list window]] [lrange $command 1 end]]
    # This also writes the cells whose subcells have changed.
    if {[namespace tail [lindex $command 0]] eq "writeall"} {set written [dict keys $knownCells]}
    set contents {}
    foreach cell $written {
        if {[dict exists $knownCells $cell] && [dict get $knownCells $cell] ne ""} {
            dict set contents [FileOf $cell] [ContentOf [FileOf $cell]]
        }
    }
    variable beforeSave [dict create cells [cellname list allcells] modified $modified contents $contents]
}

# A list of the file's bytes, which is empty if there is no file.
proc ::tclrun::magic::ContentOf {path} {
    if {[catch {open [FromSystem $path] rb} channel]} return
    set content [chan read $channel]
    chan close $channel
    list $content
}

proc ::tclrun::magic::AfterSave {command} {
    variable beforeSave
    variable knownCells [CellSet allcells]
    foreach cell [dict keys $knownCells] {
        if {[HasPath $cell] || [dict exists $beforeSave contents [FileOf $cell]]} {dict set knownCells $cell noted}
    }
    set old [dict get $beforeSave cells]
    set now [cellname list allcells]
    # A save under another name renames the cell.
    set renaming [concat [Missing $old $now] [Missing $now $old]]
    set folders {}
    foreach cell [concat [Missing [dict keys [dict get $beforeSave modified]] [cellname list modified]] $renaming] {
        if {[dict exists $knownCells $cell]} {dict set folders $cell [FolderOf $cell]}
    }
    dict for {path content} [dict get $beforeSave contents] {
        if {[ContentOf $path] ne $content} {KeepOriginal $path $content}
    }
    host::Note [host::NewEntry replay [list ::tclrun::ReplayMagicSave $renaming $folders] 0]
}

proc ::tclrun::magic::Missing {names among} {
    foreach name $among {set isThere($name) 1}
    set missing {}
    foreach name $names {
        if {![info exists isThere($name)]} {lappend missing $name}
    }
    return $missing
}

# Has a replay begin with the cell as it was first read. A file that was read twice stays an input that has changed.
proc ::tclrun::magic::KeepOriginal {path content} {
    set entries [host::Journal]
    set readings {}
    for {set index 0} {$index < [llength $entries]} {incr index} {
        set entry [lindex $entries $index]
        if {[dict exists $entry inputs $path] || [dict exists $entry original $path]} {lappend readings $index}
    }
    set entry [lindex $entries [lindex $readings 0]]
    if {[llength $readings] != 1 || ![dict exists $entry cell]} return
    set words [list ::tclrun::ProvideMagicCell [dict get $entry cell] [dict get $entry cellFolder] {*}$content]
    set provision [dict replace [host::NewEntry replay $words 0] original [list $path {}]]
    host::ReplaceJournal [linsert [lreplace $entries $readings $readings] 0 $provision]
}

# Moves a cell's file to a private folder, and returns its path there.
proc ::tclrun::magic::UseScratchFile {cell} {
    set scratch [host::ScratchFolder]/cells
    file mkdir [file dirname $scratch/$cell]
    cellname filepath $cell $scratch
    return $scratch/$cell.mag
}

# Makes a cell with the content in `args`, or an empty one, so that magic does not look for its file.
proc ::tclrun::magic::ProvideMagicCell {cell folder args} {
    cellname create $cell
    if {[llength $args] == 0} return
    set channel [open [UseScratchFile $cell] wb]
    chan puts -nonewline $channel [lindex $args 0]
    chan close $channel
    uplevel #0 [list flush $cell]
    cellname filepath $cell $folder
}

# Leaves the cells as a save did, without writing the user's files again.
proc ::tclrun::magic::ReplayMagicSave {renaming folders} {
    if {[llength $renaming] == 2} {cellname rename {*}$renaming}
    dict for {cell folder} $folders {
        UseScratchFile $cell
        writeall force $cell
        cellname filepath $cell $folder
    }
}
