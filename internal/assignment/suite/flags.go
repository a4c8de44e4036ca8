package suite

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// options are the flags of a case.
type options struct {
	chomp, first, trim, noColour bool
	before                       string
	node, part, children, lacks  string
	match, matchErr              string
	stream, exit                 string
	tolerance                    float64
	args, with, link, writes     []string
}

func defaultOptions(rejects bool) options {
	o := options{match: "exact", stream: "stdout", exit: "0", part: "all", children: "labels"}
	if rejects {
		o.exit = "nonzero"
	}
	return o
}

// readFlags adds the flags in args to the check's options, and returns the operands.
func (c *check) readFlags(args []string, operands int) (rest []string, err error) {
	flags := c.flagSet()
	// The name of a stage may stand before the flags too.
	if operands == 2 && len(args) > 0 && !strings.HasPrefix(args[0], "-") {
		rest, args = args[:1:1], args[1:]
	}
	err = flags.Parse(args)
	allowed := commands[c.command].flags
	if c.command == "mix" && !c.suite.pipeline[0].Op.IsNamed() {
		allowed = outputFlags
	}
	flags.Visit(func(f *flag.Flag) {
		if !slices.Contains(allowed, f.Name) {
			err = fmt.Errorf("-%s is not one of its flags (-%s)", f.Name, strings.Join(allowed, ", -"))
		}
	})
	rest = append(rest, flags.Args()...)
	switch {
	case err != nil:
		return nil, err
	case len(rest) != operands && operands == 2:
		return nil, errors.New("give the stage's name, then the flags, and then one file")
	case len(rest) != operands:
		return nil, errors.New("give the flags first, and then one file")
	}
	return rest, c.validate()
}

func (o *options) flagSet() *flag.FlagSet {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	for name, value := range map[string]*bool{
		"chomp": &o.chomp, "first": &o.first, "trim": &o.trim, "no-colour": &o.noColour, "no-color": &o.noColour,
	} {
		flags.BoolVar(value, name, *value, "")
	}
	for name, value := range map[string]*string{
		"before": &o.before, "node": &o.node, "part": &o.part, "children": &o.children, "lacks": &o.lacks,
		"match": &o.match, "match-err": &o.matchErr, "stream": &o.stream, "exit": &o.exit,
	} {
		flags.StringVar(value, name, *value, "")
	}
	for name, list := range map[string]*[]string{"arg": &o.args, "with": &o.with, "link": &o.link, "writes": &o.writes} {
		flags.Func(name, "", func(value string) error {
			*list = append(slices.Clip(*list), value)
			return nil
		})
	}
	flags.Float64Var(&o.tolerance, "tolerance", o.tolerance, "")
	return flags
}

func (o *options) validate() error {
	oneOf := func(name, value string, choices ...string) error {
		if slices.Contains(choices, value) {
			return nil
		}
		last := len(choices) - 1
		return fmt.Errorf("-%s is %s or %s", name, strings.Join(choices[:last], ", "), choices[last])
	}
	err := cmp.Or(
		oneOf("match", o.match, matchModes...),
		oneOf("match-err", cmp.Or(o.matchErr, o.match), matchModes...),
		oneOf("stream", o.stream, "stdout", "stderr", "either", "none"),
		oneOf("part", o.part, "all", "first", "middle", "last"),
		oneOf("children", o.children, "labels", "text"),
	)
	code, notCode := strconv.Atoi(o.exit)
	switch {
	case err != nil:
		return err
	case o.exit != "any" && o.exit != "nonzero" && (notCode != nil || code < 0):
		return errors.New("-exit is a number, nonzero or any")
	case code > 255:
		return errors.New("-exit is at most 255")
	case !(o.tolerance >= 0) || math.IsInf(o.tolerance, 0):
		return errors.New("-tolerance is a number that is not negative")
	case o.tolerance > 0 && o.match == "pattern":
		return errors.New("-tolerance does not go with -match pattern")
	case o.node == "" && (o.part != "all" || o.children != "labels"):
		return errors.New("-part and -children need -node")
	}
	return nil
}
