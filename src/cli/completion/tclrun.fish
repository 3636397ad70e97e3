# Completion of tclrun for fish. Load it with: tclrun completion fish | source
# tclrun itself says what fits: first a line with "files", "folders" or "none", then a word and its meaning on each line.
function __tclrun_complete
    set -l words (commandline --tokenize --current-process --cut-at-cursor)
    set -l typed (commandline --current-token --cut-at-cursor)
    set -l current (string unescape -- "$typed")
    set -l program (string replace --regex -- '^~/' "$HOME/" $words[1])
    set -e words[1]
    set -l lines ($program --complete $words "$current" 2>/dev/null)
    set -l kind $lines[1]
    set -e lines[1]
    string join \n -- $lines
    # For a command that it does not know, fish offers files by its own rules.
    switch "$kind"
        case files
            complete --do-complete "__tclrun_no_such_command $typed"
        case folders
            complete --do-complete "__tclrun_no_such_command $typed" | string match -- '*/'
    end
end
complete --command tclrun --erase
complete --command tclrun --no-files --arguments '(__tclrun_complete)'
