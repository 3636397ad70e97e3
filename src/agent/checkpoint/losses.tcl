# Tells what a stop here would lose, at far less cost than saving.

proc ::tclrun::checkpoint::Losses {} {
    variable lostByTool
    if {[catch {Snapshot 0} snapshot] || [dict exists $snapshot obstacle]} return
    set parts [dict get $snapshot parts]
    set lostByHost [if {$lostByTool ne ""} {Quietly {*}$lostByTool $parts}]
    concat [dict get $snapshot lost] [LostAmong $parts] $lostByHost
}
