package rtlgen

import (
	"cmp"
	"context"
	"io"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// forEach calls do for each entry on several threads. Its error is that of the
// first entry to fail in their order, however the threads run.
func forEach(ctx context.Context, entries []*Entry, threads int, progress func(float64), do func(int, *Entry) error) error {
	var total int64
	for _, e := range entries {
		total += e.Bits()
	}
	var done atomic.Int64
	var failed atomic.Bool
	var group errgroup.Group
	group.SetLimit(cmp.Or(threads, runtime.GOMAXPROCS(0)))
	errs := make([]error, len(entries))
	for i, e := range entries {
		if failed.Load() || ctx.Err() != nil {
			break
		}
		group.Go(func() error {
			if errs[i] = do(i, e); errs[i] != nil {
				failed.Store(true)
			}
			progress(float64(done.Add(e.Bits())) / float64(total))
			return nil
		})
	}
	_ = group.Wait() // the errors are in errs
	return cmp.Or(ctx.Err(), cmp.Or(errs...))
}

// stage maps the progress of one stage onto its share, from start to end, of
// the whole work. report may be nil.
func stage(report func(string, float64), name string, start, end float64) func(float64) {
	return func(done float64) {
		if report != nil {
			report(name, start+done*(end-start))
		}
	}
}

// cancellable is a writer that fails once its context is done.
type cancellable struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
