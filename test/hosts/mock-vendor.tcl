# Stands in for each tool that has an untried profile. It has the commands that the profiles call, under the names that
# the tools' manuals give, and a design that is one word. That shows that a profile's Tcl runs, not that the tool agrees.
interp create -safe store
store eval {set design {}}
interp hide {} store
proc Design {args} {interp invokehidden {} store eval set design $args}

proc Write {path} {
    set channel [open $path w]
    puts -nonewline $channel [Design]
    close $channel
    return 1
}
proc Read {path args} {
    set channel [open $path]
    Design [read $channel]
    close $channel
    return 1
}

foreach name {write_db write_checkpoint save_session} {proc $name {args} {Write [lindex $args end]}}
foreach name {read_db open_checkpoint restore_session read_ddc restoreDesign} {interp alias {} $name {} Read}
foreach name {current_design get_designs get_cells get_db dbGet get_object_name} {proc $name {args} Design}
foreach name {link set_param write_sdc read_sdc} {proc $name {args} {return 1}}
foreach name {create_clock init_design} {proc $name {design} {Design $design}}
proc write {args} {Write [lindex $args [lsearch $args -output]+1]}
proc saveDesign {path} {Write $path.dat}
proc sizeof_collection {collection} {llength $collection}
proc redirect {option name script} {uplevel 1 "[list set $name {}]; $script"}
namespace eval ord {proc get_db_block {} {expr {[Design] eq "" ? "NULL" : "block"}}}

source [lsearch -inline $argv *.tcl]
