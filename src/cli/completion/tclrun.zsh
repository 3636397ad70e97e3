#compdef tclrun
# Completion of tclrun for zsh. After compinit, load it with: source <(tclrun completion zsh)
# tclrun itself says what fits: first a line with "files", "folders" or "none", then a word and its meaning on each line.
_tclrun() {
  local -a lines choices
  local line result=1 program=${(Q)words[1]}
  lines=("${(@f)$("${program/#\~\//$HOME/}" --complete "${(@Q)words[2,CURRENT-1]}" "${(Q)PREFIX}" 2>/dev/null)}")
  for line in "${(@)lines[2,-1]}"; do
    choices+=("${${${line%%$'\t'*}//\\/\\\\}//:/\\:}:${line#*$'\t'}")
  done
  _describe -t values tclrun choices && result=0
  compset -P '--[a-z-]##='
  case $lines[1] in
    files) _files && result=0 ;;
    folders) _files -/ && result=0 ;;
  esac
  return result
}

# In a folder of $fpath, this file is itself the body of the function.
if [[ $funcstack[1] == _tclrun ]]; then _tclrun "$@"; else compdef _tclrun tclrun; fi
