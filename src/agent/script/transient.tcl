# The command by which a script keeps variables off the disk.

proc ::tclrun::script::transient {args} {
    set level [expr {[info level] - 1}]
    foreach name $args {
        regexp {^([^(]*)(.*)$} $name -> base element
        set full [uplevel 1 [list [namespace which namespace] which -variable $base]]
        if {[IsProcLevel $level] && ![string match *::* $base]} {
            if {![dict exists $::tclrun::variables::transients $name]} {
                checkpoint::Withdraw $base [string range $element 1 end-1]
            }
            variables::AddTransient $name
            Quietly variables::HoldWrites $level $name
            set link [if {$base in [uplevel 1 ::tcl::info::vars] && $base ni [uplevel 1 ::tcl::info::locals]} \
                {Quietly variables::LinkRecord $level $base}]
            if {[lindex $link 0] eq "link"} {set full [lindex $link 2]}
        }
        if {$full eq ""} {set full [Qualified [LevelNamespace $level] $base]}
        if {![dict exists $::tclrun::variables::transients $full$element]} {
            checkpoint::Withdraw $full [string range $element 1 end-1]
        }
        variables::AddTransient $full$element
        Quietly variables::HoldWrites 0 $full$element
    }
    variables::TellSecrets
    variables::ForgetArrays
    return
}
