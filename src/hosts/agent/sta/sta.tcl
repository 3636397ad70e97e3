# What the profiles of OpenSTA and OpenROAD call.

namespace eval ::tclrun::sta {
    # The file that OpenSTA was started on, and the place that it had before a message was given the script's.
    variable staLauncher {}
    variable staPlace
}

proc ::tclrun::sta::SetUpSta {} {
    foreach name [info commands ::sta::redirect_file_*] {trace add execution $name leave ::tclrun::sta::AfterStaRedirect}
    # From 2.6.1 on, OpenSTA keeps Tcl's own `source` and needs none of this.
    if {[namespace which -command ::builtin_source] eq "" || [namespace which -command ::sta::source_] eq ""} return
    Configure driver::sourcesGlobally 1 main::mixesStreams 1
    variable staLauncher $::sta::sdc_file
    trace add execution ::sta::source_ leave ::tclrun::sta::AfterStaSource
    foreach name {::sta::sta_warn ::sta::sta_error} {trace add execution $name {enter leave} ::tclrun::sta::TellStaThePlace}
    # Its own `exit` drops the code.
    rename ::exit {}
    interp alias {} ::exit {} ::tclrun::sta::StaExit
    Watch ::exit enter safepoint::BeforeExit
}

proc ::tclrun::sta::StaExit {{code 0}} {Quit $code}

proc ::tclrun::sta::AfterStaRedirect {command code args} {
    set what "the redirection of reports to a file"
    if {[string match *_end [lindex $command 0]]} {host::SetUnkept $what 0} elseif {$code == 0} {host::SetUnkept $what 1}
}

# It prints a file's errors, goes on, and returns 1.
proc ::tclrun::sta::AfterStaSource {command code result operation} {
    if {$code == 0 && $result eq "1"} {failure::FailTraced "[lindex $command 1] has errors"}
}

# Its messages name the file and line that its own `source` is at.
proc ::tclrun::sta::TellStaThePlace {args} {
    variable staLauncher
    variable staPlace
    if {[info exists staPlace]} {
        lassign $staPlace ::sta::sdc_file ::sta::sdc_line
        return [unset staPlace]
    }
    set file [lsearch -inline -index 1 [lreverse [stack::Drivers]] file]
    if {[lindex $args end] ne "enter" || $file eq "" || $::sta::sdc_file ne $staLauncher} return
    set staPlace [list $::sta::sdc_file $::sta::sdc_line]
    set ::sta::sdc_file [dict get $file name]
    set ::sta::sdc_line [Ask lastLine [dict get $file unit] $::tclrun::stack::commandIndex([dict get $file unit])]
}

proc ::tclrun::sta::StaQuietly {script} {
    ::sta::redirect_string_begin
    {*}$script
    ::sta::redirect_string_end
}

proc ::tclrun::sta::DescribeSta {handle} {
    regexp {_p_(\w+)$} $handle -> type
    set type [regsub {^sta__} $type {}]
    switch -- $type {
        code::Pin - Net - Instance {list $type [::sta::get_full_name $handle]}
        Port - Clock - LibertyLibrary - Library {list $type [::sta::get_name $handle]}
        Corner {list $type [$handle name]}
        Cell {list $type [DescribeSta [$handle library]] [::sta::get_name $handle]}
        LibertyCell {list $type [DescribeSta [$handle liberty_library]] [::sta::get_name $handle]}
        LibertyPort {list $type [DescribeSta [StaLibertyCell [$handle cell]]] [$handle bus_name]}
        Edge {
            set pins [list [$handle from_pin] [$handle to_pin]]
            list $type [DescribeSta [lindex $pins 0]] [DescribeSta [lindex $pins 1]] [lsearch -exact [StaEdges {*}$pins] $handle]
        }
    }
}

proc ::tclrun::sta::FindSta {description} {
    lassign $description type name detail index
    switch -- $type {
        code::Pin {::sta::find_pin $name}
        Net {::sta::find_net $name}
        Instance {expr {$name eq "" ? [::sta::top_instance] : [::sta::find_instance $name]}}
        Port {lindex [::sta::find_ports_matching $name 0 0] 0}
        Clock {::sta::find_clock $name}
        Corner {::sta::find_corner $name}
        Library {::sta::find_library $name}
        LibertyLibrary {::sta::find_liberty $name}
        Cell {[FindSta $name] find_cell $detail}
        LibertyCell {[FindSta $name] find_liberty_cell $detail}
        LibertyPort {[FindSta $name] find_liberty_port $detail}
        Edge {lindex [StaEdges [FindSta $name] [FindSta $detail]] $index}
    }
}

proc ::tclrun::sta::StaEdges {from to} {::sta::get_timing_edges -from $from -to $to}

proc ::tclrun::sta::StaLibertyCell {cell} {expr {[string match *LibertyCell $cell] ? $cell : [$cell liberty_cell]}}
