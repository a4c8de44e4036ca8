# Author: Ivy Wren
read -r word _ <"$1"
[ "$word" != "?" ] || read -r word || { echo "no input" >&2; exit 1; }
echo "$word"
