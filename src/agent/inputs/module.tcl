# What the script takes in from outside: variables of the environment, files and programs.

::tclrun::Module inputs {
    uses {process}
    public {WatchInputs}
}
