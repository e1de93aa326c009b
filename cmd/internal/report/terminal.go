package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/spikefit/spikefit/validate"
)

// A Terminal is where a result is printed.
type Terminal struct {
	io.Writer
	Color bool
}

var toneColors = map[tone]text.Colors{
	good:    {text.Bold, text.FgGreen},
	bad:     {text.Bold, text.FgRed},
	unsure:  {text.Bold, text.FgYellow},
	neutral: {text.Bold},
}

// headline prints a word such as PASS, and what it is said of.
func (t Terminal) headline(word string, tone tone, subject string) {
	if t.Color {
		word = toneColors[tone].Sprint(word)
	}
	if prefix := word + "  "; text.StringWidthWithoutEscSequences(prefix) <= Width/3 {
		Paragraph(t, prefix, subject)
	} else {
		fmt.Fprintln(t, word)
		Paragraph(t, "", subject)
	}
}

// say prints the sentences that are not empty, each as a paragraph.
func (t Terminal) say(sentences ...string) {
	for _, s := range sentences {
		if s != "" {
			Paragraph(t, "", s)
		}
	}
}

// table prints a table between blank lines.
func (t Terminal) table(table Table) {
	t.gap()
	table.Print(t)
	t.gap()
}

func (t Terminal) gap() { fmt.Fprintln(t) }

const labelWidth = 9

// Fact prints a labelled line, unless it is empty.
func (t Terminal) Fact(label, fact string) {
	if fact != "" {
		Paragraph(t, fmt.Sprintf("%-*s", labelWidth, label), fact)
	}
}

func toneOf(v validate.Verdict) tone {
	switch v {
	case validate.Pass:
		return good
	case validate.Fail:
		return bad
	}
	return unsure
}

// word is a verdict as it stands in a table, where a failure should stand out.
func word(v validate.Verdict) string {
	if v == validate.Fail {
		return failMark
	}
	return strings.ReplaceAll(string(v), "-", " ")
}
