# Values keep their exact text, whatever Tcl last used them as.
set hex 0x10
set padded " 5 "
set spaced "a   {b}  \"c\"\n"
set repeated {k 1 k 2}
set zero [expr {-0.0}]
set tiny [expr {5e-324}]
set infinite [expr {1e999}]
set ignored [list [expr {$hex + $padded}] [llength $spaced] [dict size $repeated]]
for {set code 0} {$code < 256} {incr code} {append every [format %c $code]}
set wide "\ufeff\uffff\u2028\udc00\ud83d\ude00"
set continued "a\\\nb\\"
set long [string repeat "é\0\r\n" 10000]
set deep x
for {set i 0} {$i < 200} {incr i} {set deep [list $deep $i]}
set tcl_precision 5
pause
puts [list $hex $padded $spaced $repeated $zero $tiny $infinite $continued [expr {1.0 / 3}]]
foreach value [list $every $wide $long $deep] {
    set sum 0
    foreach character [split $value {}] {set sum [expr {($sum * 31 + [scan $character %c]) % 1000000007}]}
    puts [list [string length $value] $sum]
}
