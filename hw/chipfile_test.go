package hw_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spikefit/spikefit/hw"
)

// chipFiles writes pairs of names and texts into one folder, and returns the first's path.
func chipFiles(t *testing.T, pairs ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(pairs); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, pairs[i]), []byte(pairs[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, pairs[0])
}

func loadedChip(t *testing.T, nameOrPath string, sets ...string) *hw.Chip {
	t.Helper()
	chip, err := hw.Load(nameOrPath, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return chip
}

func TestPresetsSurviveYAMLAndJSON(t *testing.T) {
	for _, name := range hw.Presets() {
		want := loadedChip(t, name, `description=odd: "text", # µ`, "clock=123.456789 MHz")
		if got := loadedChip(t, chipFiles(t, "copy.yaml", string(want.YAML()))); !cmp.Equal(got, want) {
			t.Errorf("%s through YAML: %s", name, cmp.Diff(want, got))
		}
		data, err := json.Marshal(want)
		if err != nil {
			t.Fatal(err)
		}
		got := new(hw.Chip)
		if err := json.Unmarshal(data, got); err != nil || !cmp.Equal(got, want) {
			t.Errorf("%s through JSON: %v %s", name, err, cmp.Diff(want, got))
		}
		if got := loadedChip(t, chipFiles(t, "copy.json", string(data))); !cmp.Equal(got, want) {
			t.Errorf("%s through a JSON file: %s", name, cmp.Diff(want, got))
		}
	}
}

func TestChipLayersOverride(t *testing.T) {
	path := chipFiles(t,
		"top.toml", "base = \"mid.json\"\n[core]\nqueue = 1e3\n",
		"mid.json", `{"base": "fpga", "name": "mid", "clock": "0.1GHz", "core": {"queue": 7, "neurons": 64}}`)
	want := *loadedChip(t, "fpga")
	want.Name, want.Description, want.Clock, want.Slowdown = "top", "", 1e8, 3
	want.Core.Queue, want.Core.Neurons = 1000, 32
	if got := loadedChip(t, path, "slowdown=2,core.neurons=32", "Slowdown = 3"); !cmp.Equal(*got, want) {
		t.Error(cmp.Diff(want, *got))
	}
	files, err := hw.Files(path)
	if want := []string{path, filepath.Join(filepath.Dir(path), "mid.json")}; err != nil || !cmp.Equal(files, want) {
		t.Errorf("Files = %v, %v; want %v", files, err, want)
	}
}

func TestLaterWeightSizeWins(t *testing.T) {
	chip := loadedChip(t, "fpga")
	for _, step := range []struct {
		set        string
		bits, bins int
	}{
		{"weights.bins=5", 3, 5},
		{"weights.table=naive", 3, 5},
		{"weights.bits=1", 1, 0},
		{"weights.bits=2,weights.bins=3", 2, 3},
		{"weights.table=float16", 16, 0},
		{"weights.table=moment,weights.bins=1", 0, 1},
	} {
		before := chip.Weights
		next, err := chip.With(step.set)
		if err != nil {
			t.Fatal(err)
		}
		if w := next.Weights; w.Bits != step.bits || w.Bins != step.bins || chip.Weights != before {
			t.Errorf("after %s: %d bits and %d bins, want %d and %d and the original unchanged", step.set, w.Bits, w.Bins, step.bits, step.bins)
		}
		chip = next
	}
}

func TestChipFileErrors(t *testing.T) {
	for _, c := range []struct{ name, text, set, want string }{
		{name: "mistyped key", text: "base: fpga\ncore:\n  nuerons: 3\n", want: `chip.yaml:3: core.nuerons: unknown key; did you mean "neurons"?`},
		{name: "mistyped base", text: "base: fgpa\n", want: `chip.yaml:1: base: "fgpa" is neither a file nor a preset; did you mean "fpga"?`},
		{name: "own base", text: "base: chip.yaml\n", want: "chip.yaml:1: base: the chain of bases is circular"},
		{name: "out of range", text: "base: fpga\n\ncore: {neurons: -4}\n", want: "chip.yaml:3: core.neurons: -4 is out of range"},
		{name: "wrong unit", text: "clock: 5 ms\n", want: "chip.yaml:1: clock: ms is a unit of time"},
		{name: "later version", text: "novelty: 1\nversion: 2\n", want: "chip.yaml:2: version: this spikefit reads version 1"},
		{name: "bits against bins", text: "base: fpga\nweights: {bits: 1, bins: 3}\n", want: "chip.yaml:2: weights.bins: 3 bins take 2 bits"},
		{name: "mistyped setting", set: "weigths.bits=1", want: `--set: weigths: unknown key; did you mean "weights"?`},
		{name: "setting without value", set: "weights.bits", want: "is not of the form key=value"},
		{name: "setting out of range", set: "clock=0", want: "--set: clock: 0 is out of range"},
		{name: "setting NaN", set: "slowdown=NaN", want: `--set: slowdown: "NaN" is not a finite number`},
		{name: "setting the base", set: "base=ideal", want: "--set: base: unknown key"},
	} {
		name, sets := "fpga", []string{c.set}
		if c.text != "" {
			name, sets = chipFiles(t, "chip.yaml", c.text), nil
		}
		if _, err := hw.Load(name, sets...); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
	}
}
