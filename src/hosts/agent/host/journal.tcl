# The journal: the calls of the tool's commands that a new process must make again.

namespace eval ::tclrun::host {
    # Each entry is a dict with `kind`, which is a key of the profile, and `inputs`, which are files with their digests.
    # The kind `read` is never replayed. It is marked `isReread` if the replay of other entries reads its inputs.
    # The others have the `folder` that they ran in, the `descriptions` of the handles that they were given, and one of
    # two forms. One call has `words`, `failed`, and the handles that it `made`. A run of calls that succeeded with no
    # result has `calls`, which are the words of each, and `holders`, which are those words that have handles in them.
    variable journal {}
    # The calls that will make the next such run, and their kind. While that is set, further calls of the kind only join
    # the list: the first has already told everyone that the tool has acted.
    variable quickCalls {}
    variable quickKind {}
    # When that was, and how long it holds, in milliseconds.
    variable quickStart 0
    variable QUICK_RUN_TIME 250
}

proc ::tclrun::host::Journal {} {
    Settle
    return $::tclrun::host::journal
}

proc ::tclrun::host::ReplaceJournal {entries} {
    Settle
    variable journal $entries
}

proc ::tclrun::host::Note {entry} {
    SettleCalls
    if {$entry ne ""} {lappend ::tclrun::host::journal $entry}
}

# Does the work that was put off, while the handles that it needs are still good.
proc ::tclrun::host::Settle {} {
    DescribeResults
    SettleCalls
}

proc ::tclrun::host::SettleCalls {} {
    variable quickCalls
    variable quickKind
    variable journal
    if {[llength $quickCalls] == 0} return
    set calls $quickCalls
    set quickCalls {}
    foreach words $calls {
        # Most of the words that differ are fractions, and no handle is one.
        foreach word $words {
            if {![string match *.* $word] || ![string is double $word]} {set isUsed($word) {}}
        }
    }
    set words [array names isUsed]
    set holders [HoldersAmong $words]
    set isPlain [expr {[lsearch -glob $words >*] < 0 && [dict size $::tclrun::variables::transients] == 0}]
    if {$isPlain && [DescribeAll [HandlesIn $holders] found]} {
        lappend journal [dict create kind $quickKind calls $calls holders $holders folder [pwd] inputs {} \
            descriptions $found]
        return
    }
    foreach words $calls {Note [NewEntry $quickKind [WithoutRedirection $words] 0]}
}

# For a snapshot. To go back a few of these calls is the same as to replay them, so they need not each ask for another
# one. A tool that saves its own state must know of every call, though.
proc ::tclrun::host::BreakQuickCalls {} {
    variable quickStart
    variable QUICK_RUN_TIME
    if {[Setting save] ne "" || [::tcl::clock::milliseconds] - $quickStart > $QUICK_RUN_TIME} EndQuickCalls
}

proc ::tclrun::host::EndQuickCalls {} {
    Settle
    variable quickKind {}
}

# A replay must not write a report again.
proc ::tclrun::host::WithoutRedirection {words} {
    if {[lindex $words end-1] in {> >> >& >>&}} {return [lrange $words 0 end-2]}
    if {[regexp {^>>?[^\s>=]\S*$} [lindex $words end]]} {return [lrange $words 0 end-1]}
    return $words
}

# Returns nothing for a call that cannot be replayed, and names it as lost.
proc ::tclrun::host::NewEntry {kind words isReader} {
    set effect "the effect of [string trimleft [lindex $words 0] :]"
    if {[dict size $::tclrun::variables::transients] > 0 && [variables::WithoutSecrets $words] ne $words} {
        return [SetUnkept "$effect, which was given a transient value" 1]
    }
    if {![DescribeAll [HandlesIn $words] found]} {
        return [SetUnkept "$effect on an object that cannot be found again" 1]
    }
    set entry [dict create kind $kind words $words folder [pwd] failed 0 made {} inputs {} descriptions $found]
    if {$isReader} {return [WithInputs $entry [FilesOfCall $words]]}
    return $entry
}
