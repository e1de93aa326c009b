package store

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestDamagedEntriesAreAbsent(t *testing.T) {
	s, key, want := Store{filepath.Join(t.TempDir(), "new"), 1 << 20}, NewKey("a", 1), []float64{1, 2.5}
	must(t, s.Put(key, want))
	var got []float64
	if !s.Get(key, &got) || !slices.Equal(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
	sound, err := os.ReadFile(s.path(key))
	must(t, err)
	for i := range sound {
		flipped := slices.Clone(sound)
		flipped[i] ^= 1
		for _, damaged := range [][]byte{flipped, sound[:i]} {
			must(t, os.WriteFile(s.path(key), damaged, 0o666))
			if s.Get(key, &got) {
				t.Fatalf("an entry that is damaged at byte %d was read", i)
			}
		}
	}
	other := NewKey("a", 2)
	must(t, os.WriteFile(s.path(other), sound, 0o666))
	if s.Get(other, &got) {
		t.Error("an entry was read under another key")
	}
}

func TestLeastRecentlyUsedGoFirst(t *testing.T) {
	s, value := Store{t.TempDir(), 2500}, make([]byte, 1000)
	foreign := filepath.Join(s.Dir, "notes.golden")
	must(t, os.WriteFile(foreign, make([]byte, 5000), 0o666))
	for i := range 2 {
		must(t, s.Put(NewKey(i), value))
		must(t, os.Chtimes(s.path(NewKey(i)), time.Time{}, time.Now().Add(time.Duration(i-5)*time.Hour)))
	}
	s.Get(NewKey(0), &value)
	must(t, s.Put(NewKey(2), value))
	for i, want := range []bool{true, false, true} {
		if got := s.Get(NewKey(i), &value); got != want {
			t.Errorf("entry %d present: %v, want %v", i, got, want)
		}
	}
	if _, err := os.Stat(foreign); err != nil {
		t.Errorf("a file that is not an entry was deleted: %v", err)
	}
}

func TestLockKeepsOthersWaiting(t *testing.T) {
	s, key := Store{t.TempDir(), 1 << 20}, NewKey(1)
	unlock, err := s.Lock(t.Context(), key)
	must(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := s.Lock(ctx, key); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("a second lock gave %v, want it to wait until cancelled", err)
	}
	unlock()
	unlock, err = s.Lock(t.Context(), key)
	must(t, err)
	unlock()
}
