package suite

// linked returns a stage's "then" commands, with the case's -link files in place
// of the word LINKED. This lets one link command serve cases with different libraries.
func (c *check) linked(commands [][]string) [][]string {
	expanded := make([][]string, len(commands))
	for i, words := range commands {
		for j, word := range words {
			if j > 0 && word == "LINKED" {
				expanded[i] = append(expanded[i], c.link...)
			} else {
				expanded[i] = append(expanded[i], word)
			}
		}
	}
	return expanded
}
