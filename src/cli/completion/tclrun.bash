# Completion of tclrun for bash. Load it with: source <(tclrun completion bash)
# tclrun itself says what fits: first a line with "files", "folders" or "none", then a word and its meaning on each line.
_tclrun() {
  local line=${COMP_LINE:0:COMP_POINT} words kind word meaning
  # bash also splits COMP_WORDS at = and :, so the line is split again. Without -r, an escaped space stays in its word.
  read -a words <<<"$line"
  [[ $line == *[^\\][[:space:]] ]] && words+=('')
  words=("${words[@]#[\"\']}")
  words=("${words[@]%[\"\']}")
  # bash replaces only what follows the last = or : of the word.
  local current=${words[${#words[@]} - 1]} typed=${2//\\/}
  local kept=${current%"$typed"}

  COMPREPLY=()
  {
    read -r kind
    while IFS=$'\t' read -r word meaning; do
      printf -v word %q "${word#"$kept"}"
      COMPREPLY+=("$word")
    done
  } < <("${1/#\~\//$HOME/}" --complete "${words[@]:1}" 2>/dev/null)

  [[ $kind == files || $kind == folders ]] || return 0
  local action=file paths=()
  [[ $kind == folders ]] && action=directory
  while IFS= read -r word; do paths+=("$word"); done < <(compgen -A "$action" -- "$typed")
  # bash quotes paths itself, and ends a folder with a slash. It does that for all of the words or none.
  [[ ${#COMPREPLY[@]} == 0 ]] && compopt -o filenames
  COMPREPLY+=("${paths[@]}")
}
complete -F _tclrun tclrun
