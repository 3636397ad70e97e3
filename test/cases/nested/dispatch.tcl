# Procs reached through aliases, ensembles, imports, `unknown` and `tailcall`.
namespace eval flow {
    namespace export step
    proc step args {pause; list [info level] [info level 0] [namespace current] $args}
    namespace ensemble create -map {step step quick {step -fast}}
}
interp alias {} shortcut {} flow::step bound
namespace eval user {namespace import ::flow::step}
puts [shortcut 1]
puts [flow qu 2]
puts [user::step 3]
set prefix {flow step 4}
puts [{*}$prefix 5]
proc jump {n} {puts "jump $n"; if {$n} {tailcall jump [incr n -1]}; tailcall flow::step landed}
puts [list [jump 2] [apply {{} {list [jump 0] back}}]] ;# Needs: tailcall
proc unknown {name args} {puts "unknown $name"; pause; return [info level 0]}
puts [no_such_command 6]
set marker pause
puts <[$marker]>
