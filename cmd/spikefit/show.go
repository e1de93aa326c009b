package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/board"
	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/neuron"
)

func newShowCommand(a *app) *cobra.Command {
	var view exportViewFlags
	cmd := &cobra.Command{
		Use:   "show [NAME | DIR]",
		Short: "List the built-ins, print one as a file to edit, or decode an export",
		Long: `Show lists the built-in networks, neuron models, chips, schemes and boards. Given the name of one,
it prints its file, which you can save, edit and pass back. Given the folder of an export, it lists
the memories, or decodes a word or a neuron into physical units.`,
		Example: `  spikefit show
  spikefit show fpga > my-chip.yaml
  spikefit show spikefit-out/export --neuron E:3`,
		Args:              arguments("[NAME]"),
		ValidArgsFunction: namesOrFiles(builtinNames()),
		RunE: func(cmd *cobra.Command, args []string) error {
			decoding := view != exportViewFlags{}
			switch {
			case len(args) == 0 && decoding:
				return errors.New("name the folder of the export to decode")
			case len(args) == 0:
				return a.listBuiltins()
			case decoding, isFolder(args[0]) && !slices.Contains(builtinNames(), args[0]):
				return view.show(cmd.Context(), a, args[0])
			}
			return a.showBuiltin(args[0])
		},
	}
	view.add(cmd)
	return cmd
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// A shelf holds one kind of built-in file.
type shelf struct {
	kind, title string
	names       func() []string
	text        func(name string) ([]byte, bool)
}

var shelves = []shelf{
	{"network", "Networks", network.Builtins, network.Builtin},
	{"model", "Neuron models (neuron.model in a network)", neuron.Models, neuron.ModelText},
	{"chip", "Chips (--chip)", hw.Presets, hw.Preset},
	{"scheme", "Schemes (state.scheme in a chip)", neuron.Schemes, neuron.SchemeText},
	{"board", "Boards (--board)", board.Builtins, board.Builtin},
}

type builtin struct {
	Kind        string `json:"kind"`
	Name        string `json:"name"`
	Description string `json:"description"`
	Text        string `json:"text,omitempty"`
}

func builtinNames() []string {
	var names []string
	for _, s := range shelves {
		names = append(names, s.names()...)
	}
	return names
}

func (s shelf) describe(name string) (builtin, error) {
	b := builtin{Kind: s.kind, Name: name}
	text, _ := s.text(name)
	root, err := config.Parse(name, text)
	if err != nil {
		return b, err
	}
	if n := root.Get("description"); n != nil {
		b.Description = n.Text
	}
	return b, nil
}

func (a *app) listBuiltins() error {
	var all []builtin
	tables := make([]report.Table, len(shelves))
	for i, s := range shelves {
		tables[i].Align = "ll"
		for _, name := range s.names() {
			b, err := s.describe(name)
			if err != nil {
				return err
			}
			all = append(all, b)
			tables[i].Add(b.Name, b.Description)
		}
	}
	return a.result(map[string]any{"version": 1, "builtins": all}, func(w io.Writer) {
		for i, s := range shelves {
			fmt.Fprintln(w, s.title)
			tables[i].Print(w)
			fmt.Fprintln(w)
		}
		fmt.Fprintln(w, `"spikefit show NAME" prints one as a file to edit.`)
	})
}

func (a *app) showBuiltin(name string) error {
	for _, s := range shelves {
		text, ok := s.text(name)
		if !ok {
			continue
		}
		b, err := s.describe(name)
		if err != nil {
			return err
		}
		b.Text = string(text)
		return a.result(struct {
			Version int `json:"version"`
			builtin
		}{1, b}, func(w io.Writer) { fmt.Fprint(w, b.Text) })
	}
	return fmt.Errorf("%q is neither a built-in nor the folder of an export; %s", name, config.Hint(name, builtinNames()))
}
