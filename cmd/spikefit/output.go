package main

import (
	"io"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/internal/outdir"
)

// The names of output files.
const (
	reportJSON   = "report.json"
	reportHTML   = "report.html"
	runJSON      = "run.json"
	spikesCSV    = "spikes.csv"
	voltageCSV   = "voltage.csv"
	cyclesCSV    = "cycles.csv"
	sweepCSV     = "sweep.csv"
	sweepJSON    = "sweep.json"
	searchCSV    = "search.csv"
	searchJSON   = "search.json"
	manifestJSON = "manifest.json"
	winnerYAML   = "chip.yaml"
)

// A file is the name of an output file and what writes it.
type file struct {
	name string
	fill func(io.Writer) error
}

// commit adds files to a folder, and moves all that it holds into place.
func (a *app) commit(dir *outdir.Dir, files ...file) error {
	for _, f := range files {
		if err := dir.Write(f.name, f.fill); err != nil {
			return err
		}
	}
	err := dir.Commit()
	a.committed = err == nil
	return err
}

// write replaces the running command's files in a folder, which it stages only now.
func (a *app) write(out string, inputs []string, files ...file) error {
	dir, err := outdir.Create(out, a.command.Name(), inputs...)
	if err != nil {
		return err
	}
	defer dir.Discard()
	return a.commit(dir, files...)
}

// subject describes this command and what it runs.
func (a *app) subject(d *design) report.Subject {
	return report.NewSubject(version(), a.args, d.net, d.chip, suggester(a.command, d.name))
}

// A document is a result that can be printed, or written as JSON.
type document interface{ Print(report.Terminal) }

// A fact is a labelled line at the end of a printed document.
type fact struct{ label, text string }

// present prints a document as the command's result.
func (a *app) present(doc document, facts ...fact) error {
	return a.result(doc, func(w io.Writer) {
		t := report.Terminal{Writer: w, Color: takesColor(a.stdout)}
		doc.Print(t)
		for _, f := range facts {
			t.Fact(f.label, f.text)
		}
	})
}
