package command

// SplitWords splits a command that is given as one string, by the rules of a manifest.
func SplitWords(text string) ([]string, error) { return splitWords(text) }
