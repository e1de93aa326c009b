package rtl_test

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
)

// make runs the export's Makefile, and returns what it printed.
func (d *design) make(t *testing.T, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Tool(t, "make"), args...)
	cmd.Dir = filepath.Join(d.dir, "rtl")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("make %v: %v\n%s", args, err, out)
	}
	return string(out)
}
