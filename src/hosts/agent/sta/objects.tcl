# Gives OpenSTA's objects lasting names, and finds them by those in a new process.

proc ::tclrun::sta::DescribeSta {handle} {
    regexp {_p_(\w+)$} $handle -> type
    set type [regsub {^sta__} $type {}]
    switch -- $type {
        Pin - Net - Instance {list $type [::sta::get_full_name $handle]}
        Port - Clock - LibertyLibrary - Library {list $type [::sta::get_name $handle]}
        Corner {list $type [$handle name]}
        Scene {list $type [::sta::get_name $handle]}
        odb__dbDatabase - odb__dbTech - odb__dbBlock {if {[FindSta $type] eq $handle} {list $type}}
        Cell {list $type [DescribeSta [$handle library]] [::sta::get_name $handle]}
        LibertyCell {list $type [DescribeSta [$handle liberty_library]] [::sta::get_name $handle]}
        LibertyPort {list $type [DescribeSta [StaLibertyCell [$handle cell]]] [$handle bus_name]}
        Edge {
            set pins [list [$handle from_pin] [$handle to_pin]]
            set index [lsearch -exact [StaEdges {*}$pins] $handle]
            list $type [DescribeSta [lindex $pins 0]] [DescribeSta [lindex $pins 1]] $index
        }
    }
}

proc ::tclrun::sta::FindSta {description} {
    lassign $description type name detail index
    switch -- $type {
        Pin {::sta::find_pin $name}
        Net {::sta::find_net $name}
        Instance {expr {$name eq "" ? [::sta::top_instance] : [::sta::find_instance $name]}}
        Port {lindex [::sta::find_ports_matching $name 0 0] 0}
        Clock {::sta::find_clock $name}
        Corner {::sta::find_corner $name}
        Scene {::sta::find_scene $name}
        odb__dbDatabase {::ord::get_db}
        odb__dbTech {::ord::get_db_tech}
        odb__dbBlock {::ord::get_db_block}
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
