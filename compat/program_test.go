package compat

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	_ "github.com/spikefit/spikefit/validate/theory" // so that a change to it reruns the command's tests
)

var programDir string

func TestMain(m *testing.M) {
	programDir = must(os.MkdirTemp("", "spikefit-compat"))
	defer os.RemoveAll(programDir)
	m.Run()
}

// program builds the command once, and returns its path.
var program = sync.OnceValue(func() string {
	// The cache of test results knows only the files that the test itself has looked at.
	_ = filepath.WalkDir(filepath.Join("..", "cmd"), func(string, fs.DirEntry, error) error { return nil })

	path := filepath.Join(programDir, "spikefit.exe")
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-o", path, "../cmd/spikefit").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, out))
	}
	return path
})

// A workspace is a user's folder, which starts as a copy of testdata.
type workspace string

func newWorkspace(t *testing.T) workspace {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	return workspace(dir)
}

func (w workspace) path(name string) string { return filepath.Join(string(w), name) }

// run runs the command, demands an exit code, and returns the standard output.
func (w workspace) run(t *testing.T, code int, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program(), args...)
	cmd.Dir, cmd.Env, cmd.Stderr = string(w), append(os.Environ(), "SPIKEFIT_CACHE="+w.path("cache")), &stderr
	stdout, err := cmd.Output()
	if cmd.ProcessState.ExitCode() != code {
		t.Errorf("spikefit %v: want exit code %d, got %v\n%s", args, code, err, &stderr)
	}
	return stdout
}
