package main

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/outdir"
)

// An ending is what --json prints for a command that ends without its result.
type ending struct {
	Version int    `json:"version"`
	Error   string `json:"error,omitempty"`

	// A misfit is an answer, and has these in place of an error.
	Fits    *bool         `json:"fits,omitempty"`
	Sound   *bool         `json:"sound,omitempty"`
	Reason  string        `json:"reason,omitempty"`
	Misfits []hw.FitError `json:"misfits,omitempty"`
}

// fail reports the error that ends a command: on stderr, and with --json on stdout
// too, unless a result is there. It warns of a result that an earlier command left.
func (a *app) fail(cmd *cobra.Command, err error) {
	a.printError(err)
	if path := a.earlierResult(cmd); path != "" && !a.committed {
		a.notef("%s and the files beside it are from an earlier command, and say nothing of this one.", path)
	}
	if a.printed || !a.json && !asksForJSON(a.args) {
		return
	}
	end := ending{Version: 1, Error: strings.TrimSpace(err.Error())}
	if misfits := misfitsIn(err); misfits != nil {
		end = ending{Version: 1, Fits: new(false), Sound: new(false), Reason: end.Error, Misfits: misfits}
	}
	_ = outdir.JSON(end)(a.stdout) // the exit code and stderr tell of the failure already
}

// asksForJSON finds --json among arguments whose parsing may have stopped before it.
func asksForJSON(args []string) (asks bool) {
	if end := slices.Index(args, "--"); end >= 0 {
		args = args[:end]
	}
	for _, arg := range args {
		if name, value, _ := strings.Cut(arg, "="); name == "--json" {
			asks, _ = strconv.ParseBool(cmp.Or(value, "true"))
		}
	}
	return asks
}

func misfitsIn(err error) (misfits []hw.FitError) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, err := range joined.Unwrap() {
			misfits = append(misfits, misfitsIn(err)...)
		}
	} else if e, ok := errors.AsType[*hw.FitError](err); ok {
		misfits = append(misfits, *e)
	}
	return misfits
}

// resultNote is the annotation of --out that names the file with a command's result.
const resultNote = "result"

// earlierResult returns the path of the result in a command's folder, if there is one.
func (a *app) earlierResult(cmd *cobra.Command) string {
	out := cmd.Flags().Lookup("out")
	if out == nil || out.Annotations[resultNote] == nil || a.command == nil && !out.Changed { // a bad flag may stand before --out
		return ""
	}
	path := filepath.Join(out.Value.String(), out.Annotations[resultNote][0])
	if _, err := os.Stat(path); err != nil {
		return ""
	}
	return path
}

// misfit makes a result of err if it says that the network does not fit, so that
// no earlier result stays in the folder. It writes the named file, and report.html
// beside a report.json. It returns err, or what kept it from writing.
func (a *app) misfit(d *design, out, name string, err error) error {
	e, ok := errors.AsType[*hw.FitError](err)
	if !ok {
		return err
	}
	doc := report.NewMisfit(a.subject(d), a.command.Name(), e)
	files := []file{{name, outdir.JSON(doc)}}
	if name == reportJSON {
		files = append(files, file{reportHTML, doc.WriteHTML})
	}
	if failed := a.write(out, d.inputs, files...); failed != nil {
		return failed
	}
	return cmp.Or(a.present(doc, fact{"Report", filepath.Join(out, files[len(files)-1].name)}), err)
}
