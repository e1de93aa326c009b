package compat

import (
	"os"
	"runtime/debug"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// lines returns the lines of a file that are neither blank nor comments.
func lines(path string) (kept []string) {
	for line := range strings.Lines(string(must(os.ReadFile(path)))) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			kept = append(kept, line)
		}
	}
	return kept
}

// failOnPanic, when deferred, lets the other cases run after must has failed in one.
func failOnPanic(t *testing.T) {
	if r := recover(); r != nil {
		t.Errorf("%v\n%s", r, debug.Stack())
	}
}
