// Package interrupt lets a caller leave work that cannot look at a context, such
// as a long sort or a read from a pipe.
package interrupt

import "context"

// Run returns the result of work, or the context's cause as soon as that ends.
// Work that is left runs on to its end, so it must change nothing but its result.
func Run[T any](ctx context.Context, work func() (T, error)) (T, error) {
	if ctx.Done() == nil {
		return work()
	}
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		if ctx.Err() == nil {
			return result, err
		}
	case <-ctx.Done():
	}
	return none, context.Cause(ctx)
}
