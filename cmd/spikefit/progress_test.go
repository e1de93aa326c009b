package main

import (
	"strings"
	"testing"
	"time"
)

func TestProgressInAPipe(t *testing.T) {
	var stderr strings.Builder
	p := (&app{stderr: &stderr}).progress()
	p.phase("", 0.5)
	p.update("first", 1)
	if stderr.Len() > 0 {
		t.Errorf("short work printed %q", stderr.String())
	}

	// Half of the second half is done after an hour.
	p.start = time.Now().Add(-time.Hour)
	p.shown = p.start
	p.phase("", 1)
	p.update("second", 0.5)
	p.update("too soon to show", 0.6)
	p.done()
	if got, want := stderr.String(), "75% second, 20 min left\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
