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

// A section is a line that starts with "$ ", and the fields of the lines below it.
type section struct {
	head string
	rows [][]string
}

func sections(path string) (all []section) {
	for _, line := range lines(path) {
		if head, ok := strings.CutPrefix(line, "$ "); ok {
			all = append(all, section{head: head})
		} else {
			last := &all[len(all)-1]
			last.rows = append(last.rows, strings.Fields(line))
		}
	}
	return all
}
