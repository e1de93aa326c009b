package report

import (
	"fmt"
	"slices"
	"strings"
)

// An opening is the first screen of a result, on the terminal and on the page:
// the verdict, the design, what happened, why, and what to do next.
type opening struct {
	Verdict string
	Tone    tone
	Subject string
	Summary string
	Points  []point
	Next    step
}

// A point is a labelled paragraph. Without a label it continues the one before.
type point struct{ Label, Text string }

// A step is what to do next, and the command for it if there is one.
type step struct{ Purpose, Command string }

// say adds the texts that are not empty under one label.
func (o *opening) say(label string, texts ...string) {
	for _, text := range texts {
		if text != "" {
			o.Points, label = append(o.Points, point{label, text}), ""
		}
	}
}

// Suggest returns the arguments that run a command on the network and the design
// of a result, with some flags added or replaced.
type Suggest func(command string, flags ...string) []string

// suggest returns the step of running a command.
func (s Subject) suggest(purpose, command string, flags ...string) step {
	return step{purpose, CommandLine(s.Suggest(command, flags...))}
}

// setFlag returns the flag that applies settings.
func setFlag(settings []string) []string { return []string{"--set", strings.Join(settings, ",")} }

func (t Terminal) open(o opening) {
	t.headline(o.Verdict, o.Tone, o.Subject)
	t.say(o.Summary)
	t.gap()
	for _, p := range o.Points {
		t.Fact(p.Label, p.Text)
	}
	t.Fact("Next", o.Next.Purpose)
	t.command(o.Next.Command)
}

// command prints a command line under a fact, continued as a shell continues it.
func (t Terminal) command(line string) {
	const indent = labelWidth + 2
	if line == "" {
		return
	}
	var lines []string
	for _, word := range shellWord.FindAllString(line, -1) {
		if last := len(lines) - 1; last >= 0 && indent+len(lines[last])+len(word)+len("  \\") <= Width {
			lines[last] += " " + word
		} else {
			lines = append(lines, strings.Repeat(" ", 2*min(len(lines), 1))+word)
		}
	}
	margin := strings.Repeat(" ", indent)
	fmt.Fprintln(t, margin+strings.Join(lines, " \\\n"+margin))
}

// list joins words as a sentence does: a, b and c.
func list(words []string) string {
	words = slices.DeleteFunc(slices.Clone(words), func(w string) bool { return w == "" })
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// capital starts a sentence of our own words.
func capital(s string) string {
	if s == "" {
		return s
	}
	return strings.ToUpper(s[:1]) + s[1:]
}
