package hw_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spikefit/spikefit/hw"
)

func TestOrdinarySpellingsOfAChip(t *testing.T) {
	for _, c := range []struct{ file, text, set string }{
		{"chip.yaml", "base: fpga\nweights.bits: 3\n", "weights.bits=3"},
		{"chip.json", `{"base": "fpga", "state": {"voltage": 14.0}}`, "state.voltage=14"},
		{"chip.yaml", "base: fpga\ndescription:\n", "name=chip"},
		{"chip.yaml", "base: FPGA\n", "name=chip"},
		{"chip.yaml", "base: fpga\nweights: {table: naive}\nweights.bins: 5\nstate:\nname:\n", "weights.table=naive,weights.bins=5"},
		{"chip.toml", "base = 'Fpga'\nring.format = 2e1\nsynapses.delay-bits = '4 bits'\nstate.current = '12 bit'", "ring.format=20,synapses.delay_bits=4,state.current=12"},
	} {
		want := *loadedChip(t, "fpga", c.set)
		want.Name, want.Description = "chip", ""
		if got := loadedChip(t, chipFiles(t, c.file, c.text)); *got != want {
			t.Errorf("%s: %s", c.text, cmp.Diff(want, *got))
		}
	}
	if _, err := hw.Load("fpga", "state.voltage=16.15"); err == nil {
		t.Error("16.15, which may be signed or not, was taken for a format")
	}
}

func TestContradictionsPointAtTheUsersLine(t *testing.T) {
	const floats = "float64 weights take 64 bits and no bins; "
	for _, c := range []struct{ name, text, mid, set, want string }{
		{
			name: "no base", text: "version: 1\nclock: 100 MHz\nweights: {bits: 1}\n",
			want: "chip.yaml:3: weights.bits: 1 does not go with the weights.table of ideal: " + floats + `chip.yaml has no "base", so it starts from ideal: add "base: fpga"`,
		},
		{
			name: "no base below", text: "base: mid.yaml\nweights.bins: 3\n", mid: "clock: 1 MHz\n",
			want: "chip.yaml:2: weights.bins: 3 does not go with the weights.table of ideal: " + floats + `mid.yaml has no "base"`,
		},
		{
			name: "no base for a table", text: "weights:\n  table: moment\n",
			want: `chip.yaml:2: weights.table: moment does not go with the weights.bits of ideal: 64 is out of range for a moment table; chip.yaml has no "base"`,
		},
		{
			name: "a base that was chosen", text: "base: ideal\nweights: {bits: 1}\n",
			want: "chip.yaml:2: weights.bits: 1 does not go with the weights.table of ideal: " + floats + "for a table, set weights.table to moment",
		},
		{name: "a second fault", text: "weights: {bits: 1}\nfabric: {latency: -1}\n", want: "chip.yaml:1: weights.bits: 1 does not go with"},
		{name: "two keys of one fault", text: "base: ideal\nweights: {bits: 2, bins: 4}\nclock: 5\n", want: "chip.yaml:2: weights.bins: 4 does not go with"},
		{
			name: "another section", text: "base: fpga\nweights:\n  entry: 30\n  bits: 3\n",
			want: "chip.yaml:3: weights.entry: 30 does not go with the ring.format of fpga: a slot of 24 bits",
		},
		{name: "a key that nobody set", text: "base: fpga\nfabric.kind: torus\n", want: "chip.yaml:2: fabric.kind: torus does not go with the chips.cores of its base"},
		{
			name: "a setting against a file", text: "base: fpga\n\nring: {format: 18}\n", set: "weights.entry=20",
			want: "--set: weights.entry: 20 does not go with the ring.format of chip.yaml:3",
		},
		{name: "a fault of the file alone", text: "base: fpga\nring: {format: 8}\n", set: "clock=5", want: "chip.yaml:2: ring.format: a slot of 8 bits"},
	} {
		path := chipFiles(t, "chip.yaml", c.text, "mid.yaml", c.mid)
		_, err := hw.Load(path, strings.Fields(c.set)...)
		if err == nil || !strings.Contains(strings.ReplaceAll(err.Error(), filepath.Dir(path)+string(filepath.Separator), ""), c.want) {
			t.Errorf("%s:\ngot  %v\nwant %s", c.name, err, c.want)
		}
	}
	const want = "--set: weights.entry: 30 does not go with the ring.format of fpga"
	if _, err := loadedChip(t, "fpga").With("weights.entry=30"); err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

// Each preset takes each key of each other preset, one at a time.
func TestNoErrorPointsIntoAPreset(t *testing.T) {
	settings := map[string]bool{}
	for _, name := range hw.Presets() {
		var section string
		for line := range strings.Lines(string(loadedChip(t, name).YAML())) {
			key, value, _ := strings.Cut(strings.TrimSpace(line), ":")
			if value == "" {
				section = key
			} else if line[0] == ' ' {
				settings[section+"."+key+"="+strings.Trim(value, ` "`)] = true
			}
		}
	}
	refused := 0
	for _, name := range hw.Presets() {
		chip := loadedChip(t, name)
		for setting := range settings {
			if _, err := chip.With(setting); err != nil {
				refused++
				key, _, _ := strings.Cut(setting, "=")
				if _, err = hw.Load(name, setting); err == nil || !strings.HasPrefix(err.Error(), "--set: "+key+": ") {
					t.Errorf("%s with %s: %v", name, setting, err)
				}
			}
		}
	}
	if refused < 50 {
		t.Errorf("only %d of the settings were refused", refused)
	}
}
