# A core command's name means what it means when it is called, though a later file or an import has taken it.
proc stage {name} {time $name}
namespace eval flow {
    proc go {script} {
        eval $script
        tailcall eval $script ;# Needs: tailcall
    }
}
source lib/own-commands.tcl
namespace eval flow {namespace import ::log::eval}
time placement
stage routing
flow::go {puts a; puts b}
