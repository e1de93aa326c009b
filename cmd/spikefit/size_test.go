package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/network/simtest"
)

func TestSizeCountsWhatExportWrites(t *testing.T) {
	for _, chip := range []string{"fpga", "fpga-crossbar", "spinnaker1", "brainscales2"} {
		command := func(args ...string) []byte {
			var stdout, stderr strings.Builder
			if code := run(append(args, "microcircuit", "--scale", "0.005", "--chip", chip), &stdout, &stderr); code != exitOK {
				t.Fatalf("%s on %s exits with %d: %s", args[0], chip, code, &stderr)
			}
			return []byte(stdout.String())
		}
		var size struct{ Bits struct{ Total int64 } }
		var manifest struct {
			Memories []struct{ Width, Depth int64 }
		}
		dir := t.TempDir()
		command("export", "--out", dir)
		must(json.Unmarshal(command("size", "--json"), &size))
		must(json.Unmarshal(simtest.Must(os.ReadFile(filepath.Join(dir, "manifest.json"))), &manifest))
		var sum int64
		for _, m := range manifest.Memories {
			sum += m.Width * m.Depth
		}
		if sum == 0 || sum != size.Bits.Total {
			t.Errorf("%s: size gives %d bits, and the manifest %d", chip, size.Bits.Total, sum)
		}
	}
}
