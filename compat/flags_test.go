package compat

import (
	"regexp"
	"strings"
	"testing"
)

// A flag is what a command's help says of one.
type flag struct{ shorthand, initial string }

var (
	flagSyntax    = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)(.*(?:\n {10,}.*)*)`)
	defaultSyntax = regexp.MustCompile(`\(default "?([^\s"]+)"?\)$`) // a value, not a description of one
)

func flagsInHelp(help string) map[string]flag {
	flags := map[string]flag{}
	for _, m := range flagSyntax.FindAllStringSubmatch(help, -1) {
		f := flag{m[1], unpinned}
		if f.shorthand == "" {
			f.shorthand = unpinned
		}
		if d := defaultSyntax.FindStringSubmatch(strings.Join(strings.Fields(m[3]), " ")); d != nil {
			f.initial = d[1]
		}
		flags[m[2]] = f
	}
	return flags
}

// Flags are parsed before --help is obeyed, so the help appears only if each
// still takes the kind of value that it took.
func TestFlags(t *testing.T) {
	t.Parallel()
	w := workspace(t.TempDir())
	for _, s := range sections("testdata/flags.txt") {
		args := strings.Fields(s.head)[1:]
		for _, row := range s.rows {
			if args = append(args, row[0]); row[3] != unpinned {
				args = append(args, row[3])
			}
		}
		flags := flagsInHelp(string(w.run(t, 0, append(args, "--help")...)))
		for _, row := range s.rows {
			got, ok := flags[row[0]]
			if !ok || row[1] != unpinned && got.shorthand != row[1] || row[2] != unpinned && got.initial != row[2] {
				t.Errorf("%s %s: the help has shorthand and default %q, and the release had %q", s.head, row[0], got, row[1:3])
			}
			if row[3] == unpinned {
				w.run(t, 2, append(strings.Fields(s.head)[1:], row[0]+"=text", "--help")...) // a switch takes no value
			}
		}
	}
}
