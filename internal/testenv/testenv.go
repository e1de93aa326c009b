// Package testenv finds the outside tools and files that some tests need.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Tool returns the path of an outside program. When the program is absent the
// test is skipped, or fails if the CI variable is set.
func Tool(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err == nil {
		return path
	}
	if os.Getenv("CI") != "" {
		tb.Fatalf("%s is not installed, and CI needs it", name)
	}
	tb.Skipf("%s is not installed", name)
	return ""
}

// Root returns the path of a file given relative to the module's root.
func Root(tb testing.TB, elem ...string) string {
	tb.Helper()
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return filepath.Join(dir, filepath.Join(elem...))
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			tb.Fatal("no go.mod above the test's folder")
		}
		dir = parent
	}
}

// Shared returns the path of a file in the folder "shared" beside the module,
// which holds material that is not ours to ship. It skips the test when the
// file is absent.
func Shared(tb testing.TB, elem ...string) string {
	tb.Helper()
	path := Root(tb, "..", "shared", filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("%s is not in ../shared", filepath.Join(elem...))
	}
	return path
}

// Slow skips a test that takes much CPU time, unless the CI variable is set.
func Slow(tb testing.TB) {
	tb.Helper()
	if os.Getenv("CI") == "" {
		tb.Skip("slow; set CI=1 to run it")
	}
}
