package main

var early = half + note("early")

var order []string

var base = note("base") * 10

func note(name string) int {
	order = append(order, name)
	return len(order)
}

func init() { runs = early }
