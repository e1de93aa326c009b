package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/internal/outdir"
)

// An app holds what every command shares: where to print, and the global flags.
type app struct {
	args           []string
	stdout, stderr io.Writer

	json    bool
	quiet   bool
	threads int // at least 1 once a command runs

	command            *cobra.Command // that is running
	printed, committed bool           // its result is on stdout, and in its folder
}

// result prints a command's result to stdout: v with --json, and otherwise
// whatever plain writes.
func (a *app) result(v any, plain func(io.Writer)) error {
	if a.printed = true; a.json {
		return outdir.JSON(v)(a.stdout)
	}
	var buf strings.Builder
	plain(&buf)
	_, err := io.WriteString(a.stdout, buf.String())
	return err
}

// notef prints a remark to stderr, unless --quiet.
func (a *app) notef(format string, args ...any) {
	if !a.quiet {
		report.Paragraph(a.stderr, "", fmt.Sprintf(format, args...))
	}
}

// warn prints warnings to stderr, unless --quiet.
func (a *app) warn(warnings ...string) {
	if a.quiet {
		return
	}
	for _, w := range warnings {
		report.Paragraph(a.stderr, paint(a.stderr, "warning:", text.FgYellow)+" ", w)
	}
}

// warnBriefly prints the first few warnings, and says where all of them are.
func (a *app) warnBriefly(warnings []string, where string) {
	const shown = 8
	if len(warnings) > shown+1 {
		warnings = append(warnings[:shown:shown], fmt.Sprintf("%d more are in %s", len(warnings)-shown, where))
	}
	a.warn(warnings...)
}

// printError does not wrap, so that scripts can match a message.
func (a *app) printError(err error) {
	lines := strings.Split(strings.TrimSpace(err.Error()), "\n")
	for i, line := range lines {
		lines[i] = outdir.Printable(strings.ReplaceAll(line, "\t", "  "))
	}
	fmt.Fprintln(a.stderr, paint(a.stderr, "spikefit:", text.FgRed), strings.Join(lines, "\n"))
}

// paint colours s if w takes colour.
func paint(w io.Writer, s string, colors ...text.Color) string {
	if !takesColor(w) {
		return s
	}
	return text.Colors(colors).Sprint(s)
}

func takesColor(w io.Writer) bool { return isTerminal(w) && os.Getenv("NO_COLOR") == "" }

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
}
