# Stands in for a commercial shell: a design outside Tcl's sight, handles that differ in each process, commands that
# return 0 on failure, its own `source` options, and a prompt after the script.
interp create -safe store
store eval {set cells {}; set library {}; set effort low; set selections {}}
interp hide {} store
proc Store {args} {interp invokehidden {} store eval $args}

proc load_library {file} {
    set channel [open $file]
    Store set library [string trim [read $channel]]
    close $channel
    puts "loaded $file"
}
proc new_cell {name} {
    Store lappend cells $name
    puts "made $name"
    select_cell $name
}
proc new_cells {args} {
    foreach name $args {
        if {$name eq "oops"} {error "bad name"}
        new_cell $name
    }
}
proc select_cell {name} {
    set handle _sel[pid][Store llength [Store set selections]]
    Store dict set selections $handle $name
    return $handle
}
proc name_of {handle} {Store dict get [Store set selections] $handle}
proc set_big {handle} {Store lappend cells big-[name_of $handle]}
proc set_effort {effort} {
    if {[Store set cells] eq ""} {error "no design"}
    Store set effort $effort
}
namespace eval licences {
    proc attach_licence {} {}
    namespace export *
}
namespace import licences::*
proc compile {} {expr {[Store set library] ne ""}}
proc report {} {puts "[Store set library] [Store set effort]: [Store set cells]"}
proc has_design {} {expr {[Store set cells] ne ""}}
proc save_db {folder} {
    if {[file exists disk-full]} {
        puts "E-42: no space"
        return 0
    }
    file mkdir $folder/deep
    set channel [open $folder/deep/cells w]
    puts $channel [Store set cells]
    close $channel
    puts "saved"
    return 1
}
proc open_db {folder} {
    if {[Store set library] eq ""} {error "no library"}
    set channel [open $folder/deep/cells]
    Store set cells [gets $channel]
    close $channel
    puts "opened"
}

rename source tcl_source
proc source {args} {
    if {[llength $args] > 1} {puts "options: [lrange $args 0 end-1]"}
    uplevel 1 [list tcl_source [lindex $args end]]
}

set at [lsearch $argv -f]
if {$at > 0} {puts "started with [lrange $argv 0 $at-1]"}
tcl_source [lindex $argv $at+1]
puts "mock> "
vwait forever
