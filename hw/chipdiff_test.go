package hw_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network/simtest"
)

func TestDifferencesAndShortFilesGiveTheChipBack(t *testing.T) {
	file := filepath.Join(t.TempDir(), "chip.yaml")
	for _, from := range hw.Presets() {
		for _, to := range hw.Presets() {
			for _, settings := range []string{"clock=25.7MHz", "weights.table=naive,weights.bins=3", "name=mine,weights.table=float16,state.voltage=12"} {
				base, want := simtest.Must(hw.Load(from)), simtest.Must(hw.Load(to, settings))
				got := simtest.Must(base.With(want.Differences(base)...))
				if got.Name, got.Description = want.Name, want.Description; *got != *want {
					t.Errorf("%s with %v is not %s with %s", from, want.Differences(base), to, settings)
				}
				if err := os.WriteFile(file, want.ShortYAML(), 0o666); err != nil {
					t.Fatal(err)
				}
				if got, err := hw.Load(file); err != nil || *got != *want {
					t.Errorf("%s with %s does not load back (%v) from\n%s", to, settings, err, want.ShortYAML())
				}
			}
		}
	}
}

func TestDifferencesAreOnlyWhatDiffers(t *testing.T) {
	chip := simtest.Must(hw.Load("fpga", "name=mine,state.voltage=12,clock=50MHz,core.queue=256"))
	if got, want := chip.Differences(chip.NearestPreset()), []string{"clock=50MHz", "state.voltage=12"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
