package filelock

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"sync/atomic"
	"testing"

	"golang.org/x/sync/errgroup"
)

// Each holder removes the file and its empty folders, under those who are trying.
func TestOneHolderAtATime(t *testing.T) {
	root := t.TempDir()
	path := filepath.Join(root, "a", "b", "lock")
	var holders atomic.Int32
	var g errgroup.Group
	for range 4 {
		g.Go(func() error {
			for taken := 0; taken < 200; runtime.Gosched() {
				l, err := Try(path)
				if errors.Is(err, ErrHeld) {
					continue
				} else if err != nil {
					return err
				}
				alone := holders.Add(1) == 1
				runtime.Gosched()
				holders.Add(-1)
				l.Release()
				if taken++; !alone {
					return errors.New("two hold the lock")
				}
				os.Remove(filepath.Join(root, "a", "b"))
				os.Remove(filepath.Join(root, "a"))
			}
			return nil
		})
	}
	if err := g.Wait(); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("the released lock is still there")
	}
}
